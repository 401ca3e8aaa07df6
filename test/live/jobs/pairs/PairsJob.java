package pairs;

import com.amazonaws.services.kinesisanalytics.runtime.KinesisAnalyticsRuntime;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.serialization.SimpleStringSchema;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.streaming.api.windowing.assigners.TumblingProcessingTimeWindows;
import org.apache.flink.util.Collector;

/**
 * Copies the records of two sources to two sinks. The property group Job says what it does to them on the way, and a group
 * such as {@code Audit.change} says how the job's code departs from that client's own group.
 */
public final class PairsJob {
  private static Map<String, Properties> groups;

  public static void main(String[] args) throws Exception {
    groups = KinesisAnalyticsRuntime.getApplicationProperties();
    StreamExecutionEnvironment flink = StreamExecutionEnvironment.getExecutionEnvironment();
    DataStream<String> all = source(flink, "Orders").union(source(flink, "Refunds")).map(record -> record);
    DataStream<String> results = process(all, groups.get("Job").getProperty("logic"));
    results.sinkTo(sink("Totals"));
    results.sinkTo(sink("Audit"));
    flink.execute("pairs");
  }

  private static DataStream<String> process(DataStream<String> records, String logic) {
    switch (logic) {
      case "filter":
        return records.filter(record -> false);
      case "slow":
        return records.map(record -> sleep(record, 2500));
      case "block":
        return records.map(record -> record.equals("o3") ? sleep(record, Long.MAX_VALUE) : record);
      case "short-window":
      case "long-window":
        Duration length = logic.equals("short-window") ? Duration.ofSeconds(5) : Duration.ofDays(3650);
        return records.keyBy(record -> record).window(TumblingProcessingTimeWindows.of(length)).reduce((one, other) -> one);
      case "repeat":
        return records.keyBy(record -> record).process(new Repeat());
      default:
        return records;
    }
  }

  private static DataStream<String> source(StreamExecutionEnvironment flink, String id) {
    Properties properties = propertiesOf(id);
    var builder =
        KafkaSource.<String>builder()
            .setProperties(properties)
            .setTopics(properties.getProperty("topic"))
            .setStartingOffsets(properties.containsKey("latest") ? OffsetsInitializer.latest() : OffsetsInitializer.earliest())
            .setValueOnlyDeserializer(new Schema(properties.getProperty("schema", "")));
    if (properties.containsKey("bounded")) {
      builder.setBounded(OffsetsInitializer.latest());
    }
    // Jobs seldom name an operator as its property group is named.
    return flink.fromSource(builder.build(), WatermarkStrategy.noWatermarks(), "Kafka " + id.length());
  }

  private static KafkaSink<String> sink(String id) {
    Properties properties = propertiesOf(id);
    String prefix = properties.getProperty("sink.transactional-id-prefix");
    return KafkaSink.<String>builder()
        .setKafkaProducerConfig(properties)
        .setDeliveryGuarantee(prefix == null ? DeliveryGuarantee.AT_LEAST_ONCE : DeliveryGuarantee.EXACTLY_ONCE)
        .setTransactionalIdPrefix(prefix == null ? "unused" : prefix)
        .setRecordSerializer(
            KafkaRecordSerializationSchema.builder()
                .setTopic(properties.getProperty("topic"))
                .setValueSerializationSchema(new Schema(properties.getProperty("schema", "")))
                .build())
        .build();
  }

  private static Properties propertiesOf(String id) {
    Properties own = groups.get(id);
    Properties change = groups.getOrDefault(id + ".change", new Properties());
    Properties properties = new Properties();
    properties.putAll(own);
    if (change.containsKey("drop")) {
      properties.keySet().removeIf(key -> key.toString().matches(change.getProperty("drop")));
    }
    if (change.containsKey("brokersOf")) {
      properties.put("bootstrap.servers", groups.get(change.getProperty("brokersOf")).get("bootstrap.servers"));
    }
    if (change.containsKey("spoil")) {
      // It puts a letter after the name of a class, or before the value of an option.
      properties.put("sasl.jaas.config", own.getProperty("sasl.jaas.config").replaceFirst(change.get("spoil") + "(=\")?", "$0x"));
    }
    if (change.containsKey("publicTrust")) {
      properties.put("ssl.truststore.location", System.getProperty("java.home") + "/lib/security/cacerts");
    }
    for (String key : change.stringPropertyNames()) {
      if (key.startsWith("set.")) {
        properties.put(key.substring("set.".length()), change.get(key));
      }
    }
    return properties;
  }

  private static String sleep(String record, long milliseconds) throws InterruptedException {
    Thread.sleep(milliseconds);
    return record;
  }

  private static final class Schema extends SimpleStringSchema {
    private final String flaw;

    Schema(String flaw) {
      this.flaw = flaw;
    }

    @Override
    public String deserialize(byte[] message) {
      return checked(super.deserialize(message));
    }

    @Override
    public byte[] serialize(String element) {
      return super.serialize(checked(element));
    }

    private String checked(String record) {
      if (flaw.equals("throws") && List.of("o2", "r2").contains(record)) {
        throw new IllegalStateException("The schema cannot take " + record);
      }
      return record;
    }
  }

  /** Passes each record on, and again after a while. */
  private static final class Repeat extends KeyedProcessFunction<String, String, String> {
    @Override
    public void processElement(String record, Context context, Collector<String> out) {
      out.collect(record);
      context.timerService().registerProcessingTimeTimer(System.currentTimeMillis() + 6000);
    }

    @Override
    public void onTimer(long time, OnTimerContext context, Collector<String> out) {
      out.collect(context.getCurrentKey());
    }
  }
}

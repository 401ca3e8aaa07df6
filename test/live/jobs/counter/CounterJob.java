package counter;

import com.amazonaws.services.kinesisanalytics.runtime.KinesisAnalyticsRuntime;
import java.net.URI;
import java.util.Map;
import java.util.Properties;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.api.common.serialization.SimpleStringSchema;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.formats.json.JsonSerializationSchema;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.consumer.OffsetResetStrategy;
import software.amazon.awssdk.core.util.VersionInfo;
import software.amazon.awssdk.services.secretsmanager.SecretsManagerClient;

/**
 * Numbers its records, and writes them as JSON. It throws on the one that the property {@code poison} of the group
 * {@code Job} names. Without state it goes on from its group's offsets, and so would count from 1 again.
 */
public final class CounterJob {
  public static class Counted {
    public String record;
    public long count;
    public String sdk;
  }

  public static void main(String[] args) throws Exception {
    Map<String, Properties> groups = KinesisAnalyticsRuntime.getApplicationProperties();
    Properties input = groups.get("Input0");
    Properties output = groups.get("Output0");
    String poison = groups.getOrDefault("Job", new Properties()).getProperty("poison");
    try (SecretsManagerClient own =
        SecretsManagerClient.builder().endpointOverride(URI.create(System.getenv("AWS_ENDPOINT_URL"))).build()) {
      own.getSecretValue(request -> request.secretId(input.getProperty("credentials.secret")));
    }

    StreamExecutionEnvironment flink = StreamExecutionEnvironment.getExecutionEnvironment();
    KafkaSource<String> source =
        KafkaSource.<String>builder()
            .setProperties(input)
            .setTopics(input.getProperty("topic"))
            .setStartingOffsets(OffsetsInitializer.committedOffsets(OffsetResetStrategy.EARLIEST))
            .setValueOnlyDeserializer(new SimpleStringSchema())
            .build();
    KafkaSink<Counted> sink =
        KafkaSink.<Counted>builder()
            .setKafkaProducerConfig(output)
            .setRecordSerializer(
                KafkaRecordSerializationSchema.<Counted>builder()
                    .setTopic(output.getProperty("topic"))
                    .setValueSerializationSchema(new JsonSerializationSchema<Counted>())
                    .build())
            .build();
    flink
        .fromSource(source, WatermarkStrategy.noWatermarks(), "Input0")
        .uid("source")
        .keyBy(record -> 0)
        .map(new Count(poison))
        .uid("count")
        .sinkTo(sink);
    flink.execute("counter");
  }

  private static final class Count extends RichMapFunction<String, Counted> {
    private final String poison;

    Count(String poison) {
      this.poison = poison;
    }

    @Override
    public Counted map(String record) throws Exception {
      if (record.equals(poison)) {
        int attempt = getRuntimeContext().getTaskInfo().getAttemptNumber();
        throw new IllegalStateException("Cannot count " + record + " in attempt " + attempt);
      }
      ValueState<Long> state = getRuntimeContext().getState(new ValueStateDescriptor<>("count", Long.class));
      Counted counted = new Counted();
      counted.record = record;
      counted.count = (state.value() == null ? 0 : state.value()) + 1;
      counted.sdk = VersionInfo.class.getField("SDK_VERSION").get(null).toString();
      state.update(counted.count);
      return counted;
    }
  }
}

package harness;

import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.flink.metrics.Metric;
import org.apache.flink.metrics.MetricConfig;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.metrics.reporter.MetricReporter;
import org.apache.flink.metrics.reporter.MetricReporterFactory;
import org.apache.flink.metrics.reporter.Scheduled;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;

/** Stands in for Cloudera's reporter, which only its Flink has. Its settings are its producer's, and it sends metrics' names. */
public final class KafkaMetricsReporterFactory implements MetricReporterFactory {
  @Override
  public MetricReporter createMetricReporter(Properties settings) {
    return new Reporter();
  }

  private static final class Reporter implements MetricReporter, Scheduled {
    private final Set<String> unsent = ConcurrentHashMap.newKeySet();
    private KafkaProducer<String, String> producer;
    private String topic;

    @Override
    public void open(MetricConfig settings) {
      topic = settings.getString("topic", null);
      producer = new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer());
    }

    @Override
    public void notifyOfAddedMetric(Metric metric, String name, MetricGroup group) {
      unsent.add(name);
    }

    @Override
    public void notifyOfRemovedMetric(Metric metric, String name, MetricGroup group) {}

    @Override
    public void report() {
      unsent.removeIf(name -> producer.send(new ProducerRecord<>(topic, name)) != null);
    }

    @Override
    public void close() {
      producer.close();
    }
  }
}

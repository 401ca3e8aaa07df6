package example;

import securekafka.constructs.Delivery;
import securekafka.constructs.FlinkApplication;
import securekafka.constructs.FlinkCode;
import securekafka.constructs.FlinkRuntime;
import securekafka.constructs.FlinkSinkOptions;
import securekafka.constructs.FlinkSourceOptions;
import securekafka.constructs.KafkaVersion;
import securekafka.constructs.MskCluster;
import securekafka.constructs.MskTopic;
import securekafka.constructs.MskTopicOptions;
import software.amazon.awscdk.App;
import software.amazon.awscdk.Stack;
import software.amazon.awscdk.services.ec2.Vpc;
import software.amazon.awscdk.services.s3.Bucket;
import software.amazon.awscdk.services.s3.IBucket;

/** The README's example in Java. See docs/python-and-java.md for how to install the library. */
public final class StreamsApp {
  public static void main(String[] args) {
    App app = new App();
    Stack stack = new Stack(app, "Streams");
    Vpc vpc = new Vpc(stack, "Vpc");
    // Name the bucket that holds your jar, or use FlinkCode.fromAsset("target/totals.jar") for a local one.
    IBucket bucket = Bucket.fromBucketName(stack, "Jars", "amzn-s3-demo-bucket");

    MskCluster cluster = MskCluster.Builder.create(stack, "Kafka")
        .vpc(vpc)
        .kafkaVersion(KafkaVersion.V3_9_X_KRAFT)
        .build();
    MskTopic orders = cluster.addTopic("orders", MskTopicOptions.builder().partitions(12).build());
    MskTopic totals = cluster.addTopic("totals");

    FlinkApplication job = FlinkApplication.Builder.create(stack, "Totals")
        .vpc(vpc)
        .runtime(FlinkRuntime.FLINK_1_20)
        .code(FlinkCode.fromBucket(bucket, "totals.jar"))
        .build();
    job.addSource("Input0", orders, FlinkSourceOptions.builder().groupId("totals").build());
    job.addSink("Output0", totals, FlinkSinkOptions.builder().delivery(Delivery.EXACTLY_ONCE).build());

    app.synth();
  }
}

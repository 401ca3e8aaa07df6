"""The README's example in Python. See docs/python-and-java.md for how to install the library."""

from aws_cdk import App, Stack
from aws_cdk import aws_ec2 as ec2
from aws_cdk import aws_s3 as s3
from secure_kafka_constructs import Delivery, FlinkApplication, FlinkCode, FlinkRuntime, KafkaVersion, MskCluster

app = App()
stack = Stack(app, "Streams")
vpc = ec2.Vpc(stack, "Vpc")
# Name the bucket that holds your jar, or use FlinkCode.from_asset("target/totals.jar") for a local one.
bucket = s3.Bucket.from_bucket_name(stack, "Jars", "amzn-s3-demo-bucket")

cluster = MskCluster(stack, "Kafka", vpc=vpc, kafka_version=KafkaVersion.V3_9_X_KRAFT)
orders = cluster.add_topic("orders", partitions=12)
totals = cluster.add_topic("totals")

job = FlinkApplication(
    stack,
    "Totals",
    vpc=vpc,
    runtime=FlinkRuntime.FLINK_1_20,
    code=FlinkCode.from_bucket(bucket, "totals.jar"),
)
job.add_source("Input0", orders, group_id="totals")
job.add_sink("Output0", totals, delivery=Delivery.EXACTLY_ONCE)

app.synth()

// Installs the wheel outside the checkout as users do, and runs the example and the command.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { PYTHON } from './package/languages.mjs';
import { asApp, compareWithTypeScript, scratchFolder, TERRAFORM } from './package/twin.mjs';
import { PINNED, root, run } from './run.mjs';

const app = scratchFolder();
const bin = join(app, 'venv', process.platform === 'win32' ? 'Scripts' : 'bin');
const python = join(bin, 'python');
const outputOf = (command, ...args) => execFileSync(command, args, { ...asApp(app), encoding: 'utf8' });

// The machine's pip installs into it, which is quicker than giving it a pip of its own.
run(PYTHON, ['-m', 'venv', '--without-pip', join(app, 'venv')]);
const wheels = readdirSync(join(root, 'packages/python')).map((file) => join(root, 'packages/python', file));
run(PYTHON, ['-m', 'pip', '--python', python, 'install', '--quiet', '--no-compile', ...wheels], { env: PINNED });

const installed = outputOf(python, '-c', 'import importlib.metadata as m; print(*(d.name for d in m.distributions()))');
assert.match(installed, /secure.kafka.constructs/);
assert.doesNotMatch(installed, TERRAFORM);

// What jsii would lose or rename, and the example does not use. It is in the same process, since loading CDK is slow.
const BEYOND = `
import runpy
example = runpy.run_path("app.py", run_name="__main__")
from secure_kafka_constructs import BrokerSize
print(example["orders"].topic_name, BrokerSize.M7G_2XLARGE.instance_type)

from aws_cdk import App, Stack, assertions, aws_ec2, aws_s3
from secure_kafka_constructs import FlinkApplication, FlinkCode, FlinkRuntime, KafkaVersion, MskCluster

def template(is_grant_first):
    stack = Stack(App(outdir="grants.out"), "Grants")
    vpc = aws_ec2.Vpc(stack, "Vpc")
    cluster = MskCluster(stack, "Kafka", vpc=vpc, kafka_version=KafkaVersion.V3_9_X_KRAFT)
    orders, totals = cluster.add_topic("orders"), cluster.add_topic("totals")
    code = FlinkCode.from_bucket(aws_s3.Bucket.from_bucket_name(stack, "Jars", "jars"), "totals.jar")
    job = FlinkApplication(stack, "Totals", vpc=vpc, runtime=FlinkRuntime.FLINK_1_20, code=code)
    calls = [lambda: job.add_property_group("Own", totals.grant_write(job).properties), lambda: job.add_source("In", orders)]
    for call in calls if is_grant_first else reversed(calls):
        call()
    return assertions.Template.from_stack(stack).to_json()

grant_first = template(True)
assert "Write Topic Literal totals" in str(grant_first), "The grant is not an ACL of the job's user."
assert grant_first == template(False), "A grant before a source gives another template than one after it."

import aws_cdk.aws_iam, jsii
from secure_kafka_constructs import KafkaModel, MskTopic

@jsii.implements(aws_cdk.IPropertyInjector)
class SixPartitions:
    @property
    def construct_unique_id(self):
        return MskTopic.PROPERTY_INJECTION_ID

    def inject(self, props, context):
        return {"partitions": 6, **props}

stack = Stack(App(outdir="model.out"), "Model")
aws_cdk.PropertyInjectors.of(stack).add(SixPartitions())
cluster = MskCluster(stack, "Kafka", vpc=aws_ec2.Vpc(stack, "Vpc"), kafka_version=KafkaVersion.V3_9_X_KRAFT)
access = cluster.add_topic("orders").grant_read(aws_cdk.aws_iam.User(stack, "Reader"))
waiting = aws_cdk.CfnWaitConditionHandle(stack, "Waiting")
waiting.node.add_dependency(access.dependable)
assert any("orders" in each.node.path for each in waiting.node.dependencies), "A grant cannot be depended on."
model = KafkaModel.of(stack)
assert [(it.topic_name, it.partitions) for it in model.topics] == [("orders", 6)]
assert [(it.client, it.operation, it.name) for it in model.permissions] == [("Model/Reader", "Read", "orders")]`;
cpSync(join(root, 'examples/python/app.py'), join(app, 'app.py'));
assert.equal(outputOf(python, '-c', BEYOND).trim(), 'orders kafka.m7g.2xlarge');
console.log('A grant before a source gives the same template as one after it.');
compareWithTypeScript('Python', app);

assert.match(outputOf(join(bin, 'secure-kafka'), 'explain', 'cdk.out'), /reads +orders/);
console.log('The wheel brings the command, and no Terraform package.');

import { join } from 'node:path';

// Keeps every test off real AWS, whatever the machine's environment holds.
for (const name of Object.keys(process.env).filter((key) => /^(AWS|CDK)_/.test(key))) delete process.env[name];

Object.assign(process.env, {
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_ACCESS_KEY_ID: 'testing',
  AWS_SECRET_ACCESS_KEY: 'testing',
  AWS_REGION: 'eu-west-1',
  AWS_ENDPOINT_URL: 'http://127.0.0.1:9',
  AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
  CDK_DISABLE_CLI_TELEMETRY: 'true',
  CDK_DISABLE_STACK_TRACE: '1',
  // Jest maps each frame of these through its source maps.
  CDK_CONTEXT_JSON: JSON.stringify({ 'aws:cdk:disable-creation-stack-traces': true }),
  // Slow, so only the tests of CDK's template validation turn it on.
  CDK_VALIDATION: 'false',
  CHECKPOINT_DISABLE: '1',
  SECURE_KAFKA_CACHE: join(__dirname, '../../.cache/live/libraries'),
  JSII_DEPRECATED: 'fail',
});

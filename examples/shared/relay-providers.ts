const PACKAGE = 'com.example.relay.providers';

/** AWS's own config providers, the default, are not on Maven Central. So the example job carries three of its own. */
export const RELAY_PROVIDERS = {
  secretsManager: `${PACKAGE}.SecretsManagerProvider`,
  ssm: `${PACKAGE}.SsmProvider`,
  s3: `${PACKAGE}.S3Provider`,
};

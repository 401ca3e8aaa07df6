import { ResourceTypes } from '../cloudformation/resource-type';
import { REGION, uniqueName } from './account';
import { Moto } from './moto';
import { Platform } from './platform';

/** Makes secrets, keys, parameters and buckets in moto. */
export function stores({ moto }: Platform): ResourceTypes {
  return {
    'AWS::KMS::Key': {
      async create() {
        const { KeyMetadata } = await moto.call('kms', 'CreateKey', {});
        return { id: KeyMetadata.KeyId, attributes: { Arn: KeyMetadata.Arn } };
      },
    },
    'AWS::SecretsManager::Secret': {
      replacedBy: ['Name'],
      async create(properties, { logicalId }) {
        const { Name = uniqueName(logicalId), KmsKeyId } = properties;
        const SecretString = await secretString(moto, properties);
        const { ARN } = await moto.call('secretsmanager', 'CreateSecret', { Name, KmsKeyId, SecretString });
        return { id: ARN, attributes: { Id: ARN, Name } };
      },
      async update(old, properties) {
        const content = ({ GenerateSecretString, SecretString }: any): string =>
          JSON.stringify([GenerateSecretString, SecretString]);
        if (content(old.properties) !== content(properties)) {
          const SecretString = await secretString(moto, properties);
          await moto.call('secretsmanager', 'PutSecretValue', { SecretId: old.id, SecretString });
        }
      },
      // CloudFormation leaves no recovery window. One that is gone already is no failure.
      delete: ({ id }) =>
        moto
          .call('secretsmanager', 'DeleteSecret', { SecretId: id, ForceDeleteWithoutRecovery: true })
          .catch(() => undefined),
    },
    'AWS::SSM::Parameter': {
      replacedBy: ['Name'],
      async create({ Name, Type, Value }, { logicalId }) {
        const id = Name ?? uniqueName(logicalId);
        await moto.call('ssm', 'PutParameter', { Name: id, Type, Value });
        return { id, attributes: { Value } };
      },
      async update({ id }, { Type, Value }) {
        await moto.call('ssm', 'PutParameter', { Name: id, Type, Value, Overwrite: true });
        return { id, attributes: { Value } };
      },
      delete: ({ id }) => moto.call('ssm', 'DeleteParameter', { Name: id }),
    },
    'AWS::S3::Bucket': {
      async create({ BucketName }, { logicalId }) {
        const id = BucketName ?? uniqueName(logicalId).toLowerCase();
        await moto.createBucket(id);
        return {
          id,
          attributes: { Arn: `arn:aws:s3:::${id}`, RegionalDomainName: `${id}.s3.${REGION}.amazonaws.com` },
        };
      },
    },
  };
}

async function secretString(moto: Moto, { SecretString, GenerateSecretString }: any): Promise<string> {
  if (!GenerateSecretString) return SecretString;
  const { SecretStringTemplate, GenerateStringKey, ...rules } = GenerateSecretString;
  const { RandomPassword } = await moto.call('secretsmanager', 'GetRandomPassword', rules);
  if (!SecretStringTemplate) return RandomPassword;
  return JSON.stringify({ ...JSON.parse(SecretStringTemplate), [GenerateStringKey]: RandomPassword });
}

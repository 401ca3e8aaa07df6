import { Annotations, Lazy, Token } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as kms from 'aws-cdk-lib/aws-kms';
import { Construct } from 'constructs';
import { checkStateKeySupport, stateKeyPolicy } from '../../rules/flink/state-key';
import { applicationArn } from '../../rules/iam/flink-statements';
import { placeOf } from '../shared/construct-ids';
import { checkKey } from '../shared/keys';
import { currentName } from './application-name';
import { FlinkApplicationProps } from './application-props';

/** Lets the service use a key for an application's state. */
export function admitToStateKey(job: Construct, key: kms.IKey, props: FlinkApplicationProps): void {
  checkKey(job, 'encryptionKey', key);
  checkStateKeySupport(job, props.runtime);
  // A name that CloudFormation chooses would be a cycle, so the key then serves the account's applications.
  const isPlain = (name?: string): name is string => name !== undefined && !Token.isUnresolved(name);
  const name = isPlain(props.applicationName)
    ? Lazy.uncachedString({ produce: () => [currentName(job)].find(isPlain) ?? '*' })
    : '*';
  const place = placeOf(job);

  const results = stateKeyPolicy(place.account, applicationArn(place, name)).map(({ services, ...statement }) => {
    const principals = services.map((service) => new iam.ServicePrincipal(service));
    return key.addToResourcePolicy(new iam.PolicyStatement({ ...statement, principals }));
  });
  if (!results[0].statementAdded) {
    Annotations.of(job).addWarningV2(
      'secure-kafka:stateKeyPolicy',
      `The policy of key ${key.node.path} cannot be changed from here. Its owner has to let Managed Flink use it.`,
    );
  }
}

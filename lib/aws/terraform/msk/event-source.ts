import { DataAwsSecretsmanagerSecret } from '@cdktf/provider-aws/lib/data-aws-secretsmanager-secret';
import {
  LambdaEventSourceMapping,
  LambdaEventSourceMappingConfig,
} from '@cdktf/provider-aws/lib/lambda-event-source-mapping';
import { dependable, TerraformResource } from 'cdktf';
import { Construct } from 'constructs';
import { pathOf } from '../../../cdktf-shared/construct-ids';
import { jsonText, verbatim } from '../../../cdktf-shared/escaping';
import { requireProvider } from '../../../cdktf-shared/provider-version';
import { TerraformData } from '../../../cdktf-shared/terraform-data';
import { planAccess, reading } from '../../../core/access/client-access';
import { checkSingleTopic } from '../../../core/access/topic-selection';
import { childOf } from '../../../core/naming/child-constructs';
import { treeState } from '../../../core/synthesis/tree-state';
import { isDeferred } from '../../../core/tokens/deferred';
import { refuse, shown } from '../../../core/validation/errors';
import { checkIsTopic } from '../../../core/validation/references';
import { checkGiven, checkInteger, checkOneOf } from '../../../core/validation/values';
import { KafkaConnection, OWN_ROLE } from '../../rules/clients/connection';
import { FailureService, pollCluster, reportFailures } from '../../rules/iam/event-source-statements';
import {
  checkPollerAuthentication,
  defaultPollerGroup,
  failureAccess,
  failureTopicIn,
  pollerAccess,
} from '../../rules/msk/event-source';
import { checkIsClient } from '../kafka/client';
import { secretArnPattern } from '../kafka/provided-value';
import { TERRAFORM } from '../kafka/terraform-front-end';
import { declare, providerOf, useProvider } from '../shared/declare';
import { attachLastingPolicy } from '../shared/iam';
import { checkKeyArn } from '../shared/stores';
import { mskOf } from './cluster-details';
import { MskEventSourceProps, StartingPosition } from './event-source-props';
import { Pollers } from './pollers';

const MAX_FILTERS = 10;
const MAX_GROUP_LENGTH = 200;

/** A cluster's event sources, by their consumer group. */
const eventSourcesOf = treeState('eventSources', () => new Map<string, Construct>());

/**
 * Invokes a Lambda function with a topic's records. The event source mapping is created after the topic, the
 * permissions and the network access.
 */
export class MskEventSource extends Construct {
  /** The UUID of the event source mapping. */
  public readonly eventSourceMappingId: string;

  constructor(scope: Construct, id: string, props: MskEventSourceProps) {
    super(scope, id);
    checkIsTopic(this, props?.topic);
    const { topic, client: grantee, shared, dependsOn = [] } = props;
    const { cluster } = topic;
    const topicName = checkSingleTopic(this, 'an event source', topic);
    const { identity, usedNames } = mskOf(this, cluster);
    checkIsClient(this, grantee);
    useProvider(this, { provider: providerOf(grantee) });
    const options = mappingOptions(this, props);
    const path = Pollers.admit(this, cluster);

    const groupId = props.kafkaConsumerGroupId ?? defaultPollerGroup(pathOf(grantee), topicName);
    const access = planAccess(grantee, cluster, usedNames, reading(topic, { groupId, shared }));
    claimGroup(this, cluster, groupId);
    const client = { scope: grantee, cluster, role: { name: grantee.roleName } };
    const connection = KafkaConnection.forGrant(TERRAFORM, client, props.authentication, OWN_ROLE);
    checkPollerAuthentication(this, connection.choice);
    const needs = connection.grant(client, pollerAccess(this, access));
    const failureTopic = failureTopicIn(props.onFailureArn);
    if (failureTopic !== undefined) {
      needs.push(...connection.grant(client, failureAccess(this, topicName, failureTopic)));
      requireProvider(this, { provider: 'aws', what: 'A topic as onFailureArn', version: '6.28.0' });
    }

    const { secret, secretArn } = connection.identity;
    const readable = secret && (secretArn ?? secretArnPattern(grantee, secret.secretName));
    const statements = pollCluster(identity, readable);
    const policy = attachLastingPolicy(connection.scope, ['Poll', readable ?? ''], client.role, statements);
    const config = {
      ...options,
      eventSourceArn: identity.arn,
      topics: [topicName],
      amazonManagedKafkaEventSourceConfig: { consumerGroupId: groupId },
      sourceAccessConfiguration: secret && [
        { type: 'SASL_SCRAM_512_AUTH', uri: secretArn ?? lookUpArn(connection.scope, secret.secretName) },
      ],
    };
    const after = [...needs, policy, allowReportingFailures(this, props), ...path, ...dependsOn];
    const mapping = declare(LambdaEventSourceMapping, this, 'Resource', config, { after });
    // The provider's update never takes a secret away, so a change from SCRAM to IAM needs a new mapping.
    const method = new TerraformData(this, 'Method', { triggersReplace: { method: connection.choice.method } });
    mapping.lifecycle = { ...mapping.lifecycle, replaceTriggeredBy: [dependable(method)] };
    this.eventSourceMappingId = mapping.uuid;
  }
}

function mappingOptions(source: Construct, props: MskEventSourceProps): LambdaEventSourceMappingConfig {
  const { batchSize, maxBatchingWindowSeconds, startingPosition, enabled, filters = [] } = props;
  const { onFailureArn: destinationArn, filterEncryptionKeyArn: kmsKeyArn } = props;
  if (kmsKeyArn !== undefined) checkKeyArn(source, 'filterEncryptionKeyArn', kmsKeyArn);
  checkGiven(source, 'startingPosition', startingPosition, 'Use StartingPosition.TRIM_HORIZON or LATEST.');
  checkOneOf(source, 'startingPosition', startingPosition, Object.values(StartingPosition));
  checkInteger(source, 'batchSize', batchSize, 1, 10_000);
  checkInteger(source, 'maxBatchingWindowSeconds', maxBatchingWindowSeconds, 0, 300);
  if (filters.length > MAX_FILTERS) {
    refuse(source, `it has ${filters.length} filters, and Lambda takes at most ${MAX_FILTERS}`, 'Merge some.');
  }
  return {
    functionName: checkGiven(source, 'functionName', props.functionName, "Give the function's name or ARN."),
    startingPosition,
    startingPositionTimestamp: timestampOf(source, props),
    batchSize,
    maximumBatchingWindowInSeconds: maxBatchingWindowSeconds,
    enabled,
    filterCriteria: filters.length > 0 ? { filter: filters.map((it) => ({ pattern: jsonText(it) })) } : undefined,
    kmsKeyArn,
    destinationConfig: destinationArn === undefined ? undefined : { onFailure: { destinationArn } },
  };
}

/** As the provider reads it back. In any other spelling, each plan would replace the mapping. */
function timestampOf(source: Construct, props: MskEventSourceProps): string | undefined {
  const { startingPosition, startingPositionTimestamp: seconds } = props;
  const needsTimestamp = startingPosition === StartingPosition.AT_TIMESTAMP;
  if (!isDeferred(startingPosition) && needsTimestamp !== (seconds !== undefined)) {
    const problem = `startingPosition is ${shown(startingPosition)}, and startingPositionTimestamp is ${shown(seconds)}`;
    refuse(source, problem, 'Give the timestamp with AT_TIMESTAMP, and only with that.');
  }
  if (seconds === undefined) return undefined;
  if (isDeferred(seconds)) {
    refuse(
      source,
      'startingPositionTimestamp is known only at deployment, but is needed at synthesis',
      'Give a plain number.',
    );
  }
  checkInteger(source, 'startingPositionTimestamp in seconds', seconds, 0, 9_999_999_999);
  return new Date(seconds * 1000).toISOString().replace('.000', '');
}

function claimGroup(source: Construct, cluster: object, groupId: string): void {
  if (groupId.length > MAX_GROUP_LENGTH) {
    const problem = `kafkaConsumerGroupId ${shown(groupId)} has ${groupId.length} characters, and Lambda's limit is ${MAX_GROUP_LENGTH}`;
    refuse(source, problem, 'Shorten it.');
  }
  const taken = eventSourcesOf(cluster);
  const other = taken.get(groupId);
  if (other) {
    const problem = `${other.node.path} has the consumer group ${shown(groupId)} too, and Lambda gives a group to one event source`;
    refuse(source, problem, 'Give one of them another kafkaConsumerGroupId.');
  }
  taken.set(groupId, source);
}

// Lambda takes only a secret's whole ARN.
function lookUpArn(connection: Construct, secretName: string): string {
  const config = { name: verbatim(secretName), provider: providerOf(connection) };
  return childOf(connection, 'Secret', (id) => new DataAwsSecretsmanagerSecret(connection, id, config)).arn;
}

/** The role's permission on the destination of failed batches, which Lambda tries as it creates the mapping. */
function allowReportingFailures(source: Construct, props: MskEventSourceProps): TerraformResource | undefined {
  const { onFailureArn: arn, onFailureKeyArn: keyArn, client } = props;
  if (arn === undefined) {
    if (keyArn !== undefined) refuse(source, 'onFailureKeyArn is given, and no onFailureArn', 'Give that too.');
    return undefined;
  }
  if (failureTopicIn(arn) !== undefined) {
    if (keyArn !== undefined)
      refuse(source, 'onFailureKeyArn is given, and a topic has no key of its own', 'Leave it out.');
    return undefined;
  }
  if (keyArn !== undefined) checkKeyArn(source, 'onFailureKeyArn', keyArn);
  const service = /^arn:[\w-]+:(s3|sns|sqs):[\w-]*:\d*:[\w.-]+$/.exec(arn)?.[1] as FailureService | undefined;
  if (!service && !isDeferred(String(arn))) {
    const problem = `onFailureArn ${shown(arn)} is not the ARN of an SQS queue, an SNS topic or an S3 bucket`;
    refuse(source, problem, "Give that, and not a name or a URL. For a topic of the cluster, give 'kafka://NAME'.");
  }
  const statements = reportFailures(arn, service, keyArn);
  return attachLastingPolicy(source, ['OnFailure', arn], { name: client.roleName }, statements);
}

import { Fn, Names, Token } from 'aws-cdk-lib';
import * as lambda from 'aws-cdk-lib/aws-lambda';
import { planAccess, reading } from '../../../core/access/client-access';
import { SharingOptions } from '../../../core/access/client-options';
import { checkSingleTopic } from '../../../core/access/topic-selection';
import { refuse, shown } from '../../../core/validation/errors';
import { checkIsTopic } from '../../../core/validation/references';
import { checkGiven } from '../../../core/validation/values';
import { KafkaConnection, OWN_ROLE } from '../../rules/clients/connection';
import { pollCluster } from '../../rules/iam/event-source-statements';
import {
  checkPollerAuthentication,
  defaultPollerGroup,
  failureAccess,
  failureTopicIn,
  pollerAccess,
  TOPIC_DESTINATION,
  warnOfUnmanagedPollers,
} from '../../rules/msk/event-source';
import { KafkaAuthentication } from '../kafka/authentication';
import { CDK } from '../kafka/cdk-front-end';
import { internalsOf } from '../kafka/cdk-internals';
import { attachLastingPolicy } from '../kafka/client-policies';
import { clientOf } from '../kafka/grant';
import { topicsNamedIn } from '../kafka/grant-dependency';
import { IKafkaTopic } from '../kafka/interfaces';
import { idFor, pathOf } from '../shared/construct-ids';
import { MskInternals } from './cluster-details';

/**
 * The options of the Lambda event source mapping. `startingPosition` is required. The library derives the mapping's
 * source and topic.
 */
export interface MskEventSourceProps extends lambda.EventSourceMappingOptions, SharingOptions {
  /**
   * How Lambda authenticates: with IAM, or as a new or an existing SCRAM user.
   *
   * @default - the authentication of the function's other grants on the cluster, otherwise IAM
   */
  readonly authentication?: KafkaAuthentication;
}

const DERIVED = ['eventSourceArn', 'kafkaTopic', 'kafkaBootstrapServers', 'sourceAccessConfigurations'] as const;

/**
 * Invokes a Lambda function with a topic's records. The event source mapping is created after the topic, the
 * permissions and the network access. The function may also write to the topic of a `KafkaDlq` in `onFailure`.
 */
export class MskEventSource implements lambda.IEventSource {
  constructor(
    private readonly topic: IKafkaTopic,
    private readonly props: MskEventSourceProps,
  ) {}

  /** Called by `addEventSource()`. */
  public bind(target: lambda.IFunction): void {
    const { topic } = this;
    const { authentication, shared, ...options } = { ...this.props };
    checkIsTopic(target, topic);
    const { cluster } = topic;
    const kafkaTopic = checkSingleTopic(target, 'an event source', topic);
    const { msk, usedNames } = internalsOf(target, cluster) as MskInternals;
    if (!msk) refuse(target, `${cluster.node.path} is not on MSK`, "Use CDK's SelfManagedKafkaEventSource.");
    checkGiven(target, 'startingPosition', options.startingPosition, 'Use StartingPosition.TRIM_HORIZON or LATEST.');
    for (const option of DERIVED.filter((each) => options[each] !== undefined)) {
      refuse(target, `${option} of the event source for ${shown(kafkaTopic)} is derived`, 'Leave it out.');
    }

    const client = clientOf(cluster, target);
    const name = Token.isUnresolved(kafkaTopic) ? idFor(target, ['Topic', kafkaTopic]) : kafkaTopic;
    const groupId = options.kafkaConsumerGroupId ?? defaultPollerGroup(pathOf(target), name);
    const access = planAccess(target, cluster, usedNames, reading(topic, { groupId, shared }));
    const connection = KafkaConnection.forGrant(CDK, client, authentication, OWN_ROLE);
    checkPollerAuthentication(target, connection.choice);
    const needs = connection.grant(client, pollerAccess(target, access));
    const { secret } = connection.identity;

    // The id of CDK's own ManagedKafkaEventSource, so that changing over keeps the mapping.
    const mapping = target.addEventSourceMapping(`KafkaEventSource:${Names.nodeUniqueId(target.node)}${name}`, {
      supportS3OnFailureDestination: true,
      ...options,
      eventSourceArn: msk.identity.arn,
      kafkaTopic,
      kafkaConsumerGroupId: groupId,
      sourceAccessConfigurations: secret && [
        { type: lambda.SourceAccessConfigurationType.SASL_SCRAM_512_AUTH, uri: secret.secretArn },
      ],
    });
    const failureTopic = failureTopicOf(mapping, options.onFailure);
    if (failureTopic !== undefined) {
      const failures = failureAccess(target, kafkaTopic, failureTopic);
      needs.push(...connection.grant(client, failures), topicsNamedIn(client, { ...failures, topics: [topic] }));
    }
    const secretArn = secret && (secret.secretFullArn ?? `${secret.secretArn}-??????`);
    const policy = attachLastingPolicy(
      connection.scope,
      ['Poll', secretArn ?? ''],
      client.role,
      pollCluster(msk.identity, secretArn),
    );
    if (!msk.admitPollers) warnOfUnmanagedPollers(target, cluster);
    mapping.node.addDependency(...needs, policy, ...(msk.admitPollers?.(target) ?? []));
  }
}

function failureTopicOf(mapping: lambda.EventSourceMapping, onFailure?: lambda.IEventSourceDlq): string | undefined {
  const { destinationConfig } = mapping.node.defaultChild as lambda.CfnEventSourceMapping;
  const { destination } = (destinationConfig as { onFailure?: lambda.DlqDestinationConfig })?.onFailure ?? {};
  // A KafkaDlq passes a token on as it is, so the token's value has the prefix.
  const isTopic = destination !== undefined && 'topicName' in { ...onFailure };
  return failureTopicIn(destination) ?? (isTopic ? Fn.join('', Fn.split(TOPIC_DESTINATION, destination)) : undefined);
}

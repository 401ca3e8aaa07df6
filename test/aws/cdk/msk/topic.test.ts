import { RemovalPolicies, RemovalPolicy } from 'aws-cdk-lib';
import { streams } from '../../../support/streams';
import { Readable } from '../../../support/template';

test('is retained, by CloudFormation and by the handler, unless the user says otherwise', () => {
  const { stack, cluster } = streams();
  cluster.addTopic('scratch', { partitions: 3, config: { 'retention.ms': '1' }, removalPolicy: RemovalPolicy.DESTROY });
  const { resources } = new Readable(stack);

  expect(resources.KafkaTopicordersTopic).toMatchObject({ DeletionPolicy: 'Retain', Properties: { Retain: 'true' } });
  expect(resources.KafkaTopicscratchTopic).toMatchObject({
    DeletionPolicy: 'Delete',
    Properties: { TopicName: 'scratch', Partitions: 3, Config: { 'retention.ms': '1' }, Retain: 'false' },
  });
});

test('follows a removal policy that is set for the whole stack', () => {
  const { stack } = streams();
  RemovalPolicies.of(stack).destroy();
  expect(new Readable(stack).resources.KafkaTopicordersTopic.Properties.Retain).toBe('false');
});

test.each([
  ['my topic', {}, "topic name 'my topic' may hold only letters, digits, '_', '.' and '-'. Try 'mytopic'."],
  ['', {}, 'must be text of 1 to 249 characters'],
  ['..', {}, 'is reserved by Kafka'],
  ['__consumer_offsets', {}, 'is reserved by Kafka'],
  ['orders', {}, "topic 'orders' is already declared"],
  ['a', { partitions: 0 }, 'partitions is 0, but must be a whole number'],
  ['a', { partitions: 1.5 }, 'partitions is 1.5, but must be a whole number'],
  ['a', { replicationFactor: 3 }, 'Streams/Kafka/Topic-a: replicationFactor is 3, but each copy needs a broker'],
  ['a', { replicationFactor: 1, config: { 'min.insync.replicas': '2' } }, 'no write could be acknowledged'],
])('refuses %j with %j', (name, options, message) => {
  expect(() => streams().cluster.addTopic(name, options)).toThrow(message);
});

import { ignoring, toReply } from '../../../lib/aws/handlers/kafka-admin/errors';

// The calls themselves are tested on real brokers, in test/live.

const wrapped = (fields: object) =>
  Object.assign(new Error('Creating topics failed.'), { errors: [Object.assign(new Error('Inner'), fields)] });

test.each([
  ['a lost connection', { code: 'PLT_KFK_NETWORK' }, 15],
  ['a controller that has moved', { code: 'PLT_KFK_PROTOCOL', apiId: 'NOT_CONTROLLER', canRetry: true }, 15],
  ['a policy that is not yet seen', { apiId: 'CLUSTER_AUTHORIZATION_FAILED' }, 2],
  ['a bad setting', { code: 'PLT_KFK_PROTOCOL', apiId: 'INVALID_CONFIG', canRetry: false }, undefined],
])('%s gets its patience', (_, fields, patienceMinutes) => {
  expect(toReply(wrapped(fields)).patienceMinutes).toBe(patienceMinutes);
});

test("a reply gives the broker's own words", () => {
  expect(toReply(wrapped({ serverErrorMessage: 'Unknown config' })).problem).toBe(
    'Creating topics failed. Unknown config',
  );
});

test('only the named error is ignored', () => {
  const error = wrapped({ apiId: 'TOPIC_ALREADY_EXISTS' });
  expect(() => ignoring('TOPIC_ALREADY_EXISTS')(error)).not.toThrow();
  expect(() => ignoring('INVALID_PARTITIONS')(error)).toThrow(error);
});

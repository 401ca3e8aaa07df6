import { brokerPorts, checkDistinguishedName, httpsPort } from '../../../lib/core/validation/addresses';
import { owner } from '../../support/owner';

test('each port of the brokers is found once', () => {
  expect(brokerPorts(owner, 'b:9094, a:9093,[::1]:9094')).toEqual([9093, 9094]);
  expect(brokerPorts(owner, '${Token[TOKEN.1]}', 9093)).toEqual([9093]);
  expect(brokerPorts(owner, '${Token[TOKEN.1]}:9095')).toEqual([9095]);
});

test.each([
  ['kafka', "broker 'kafka' in bootstrapBrokers is not host:port"],
  ['SASL_SSL://kafka:9093', 'is not host:port'],
  ['kafka:99999', 'is not host:port'],
  ['me:hunter2@kafka:9093', 'Streams/Totals: a broker in bootstrapBrokers'],
  ['${Token[TOKEN.1]}', 'Give it in the port prop.'],
])('the brokers %j are refused', (brokers, message) => {
  expect(() => brokerPorts(owner, brokers)).toThrow(message);
});

test('a token endpoint has to use TLS', () => {
  expect(['https://id/token', 'https://id:8443/'].map((url) => httpsPort(owner, 'tokenEndpoint', url))).toEqual([
    443, 8443,
  ]);
  for (const url of ['http://id/token', 'id/token', 'https://me:hunter2@id/']) {
    expect(() => httpsPort(owner, 'tokenEndpoint', url)).toThrow('must be an https URL with no user in it');
  }
});

test('a subject has to be spelt as Kafka spells it', () => {
  expect(() => checkDistinguishedName(owner, 'CN=Totals job,O=Example\\, Inc.')).not.toThrow();
  expect(() => checkDistinguishedName(owner, 'cn = totals, O = Example')).toThrow("Try 'CN=totals,O=Example'.");
  expect(() => checkDistinguishedName(owner, '*')).toThrow('is not a subject');
});

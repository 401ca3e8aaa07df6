import { checkProperties } from '../../../lib/core/validation/property-checks';
import { owner } from '../../support/owner';

const check = (key: string, value: any) => () => checkProperties(owner, 'the group', { [key]: value });

test.each([
  ['ssl.truststore.password', 'hunter2'],
  ['dbPassword', 'hunter2'],
  ['oauth.client.secret', 'hunter2'],
  ['api_key', 'hunter2'],
  ['basic.auth.user.info', 'me:hunter2'],
  ['sasl.jaas.config', 'Module required username="u" password="hunter2";'],
  ['url', 'jdbc:postgresql://db/x?user=u&password=hunter2'],
  ['url', 'https://u:hunter2@host/'],
  ['json', '{"password": "hunter2"}'],
  ['pem', '-----BEGIN RSA PRIVATE KEY-----\nhunter2'],
])('%s = %j is refused, and not shown', (key, value) => {
  expect(check(key, value)).toThrow(`'${key}' in the group holds a literal password or key`);
  expect(check(key, value)).not.toThrow('hunter2');
});

test.each([
  ['ssl.truststore.password', '${secretsmanager:store:password}'],
  ['sasl.jaas.config', 'Module required password="${secretsmanager:user:password}";'],
  ['credentials.secret', 'AmazonMSK_user'],
  ['credentials.secret.password.field', 'password'],
  ['require.password', 'true'],
  ['url', 'https://host:8443/a@b'],
])('%s = %j is no secret', (key, value) => {
  expect(check(key, value)).not.toThrow();
});

test.each([
  [5, 'is not text. Put the value in quotes.'],
  [undefined, 'is not text'],
  ['', 'is empty'],
  [{}, 'holds an object'],
])('the value %j is refused', (value, message) => {
  expect(check('key', value)).toThrow(message);
});

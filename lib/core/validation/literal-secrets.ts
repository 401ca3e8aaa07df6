import { replaceProviderTokens } from '../tokens/provider-token';

// `credentials.secret` and the like hold a secret's name, so `secret` alone proves nothing.
const SECRET_KEY =
  /(password|passwd|passphrase|(^|[._-])pwd|client.?secret|secret.?(access.?)?key|api.?key|(access|auth|bearer|session|refresh).?token|ssl\.keystore\.key|basic.auth\.user.info)$/i;

// A provider token is first replaced by this, so that the patterns below can let it pass.
const PROVIDED = '\uE000';
const SECRETS_IN_TEXT = [
  /(password|passwd|\bpwd|client.?secret)\\?["']?\s*(=|:\s*\\?["'])\s*\\?["']?[^\s"'\\;&\uE000]/i,
  /:\/\/[^\s/:@]*:[^\s/@\uE000]+@/,
  /-----BEGIN [A-Z ]*PRIVATE KEY-----/,
];

/** Whether a property holds a password or key itself, as opposed to a config provider's token for one. */
export function holdsLiteralSecret(key: string, value: string): boolean {
  const text = replaceProviderTokens(value, PROVIDED);
  if (SECRET_KEY.test(key)) return !text.includes(PROVIDED) && !/^(true|false|)$/.test(text);
  return SECRETS_IN_TEXT.some((pattern) => pattern.test(text));
}

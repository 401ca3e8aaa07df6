// Kafka's own pattern for `${alias:path:key}`. A framework's token may stand inside one, braces and all.
const PROVIDER_TOKEN = /\$\{(?!(?:Tf)?Token\[)([^}:]*):(?:\$\{(?:Tf)?Token\[[^\]]*\]\}|[^}])*\}/g;

/** Text that a Kafka client replaces with what the config provider `alias` holds. */
export function providerToken(alias: string, path: string, key: string): string {
  return `\${${alias}:${path}:${key}}`;
}

export function providerAliasesIn(value: string): string[] {
  return [...value.matchAll(PROVIDER_TOKEN)].map((match) => match[1]);
}

export function replaceProviderTokens(value: string, replacement: string): string {
  return value.replace(PROVIDER_TOKEN, () => replacement);
}

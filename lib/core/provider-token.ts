import { Owner, refuse, shown } from './input';

export const DIRECTORY_PROVIDER = 'org.apache.kafka.common.config.provider.DirectoryConfigProvider';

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

/** The providers that these properties' tokens name. Each but the runtime's `own` needs a class among them. */
export function providerAliases(owner: Owner, properties: Record<string, string>, own: string): string[] {
  const aliases = [...new Set(Object.values(properties).flatMap(providerAliasesIn))].sort();
  for (const alias of aliases.filter((each) => each !== own && !properties[`config.providers.${each}.class`])) {
    const problem = `a token names the config provider ${shown(alias)}, which has no class, so Kafka would leave the token as text`;
    refuse(owner, problem, `Use providedProperties, or set the property 'config.providers.${alias}.class'.`);
  }
  return aliases;
}

import { providerAliasesIn } from '../tokens/provider-token';
import { Owner, refuse, shown } from '../validation/errors';

export const DIRECTORY_PROVIDER = 'org.apache.kafka.common.config.provider.DirectoryConfigProvider';

/** The providers that these properties' tokens name. Each but the runtime's `own` needs a class among them. */
export function providerAliases(owner: Owner, properties: Record<string, string>, own: string): string[] {
  const aliases = [...new Set(Object.values(properties).flatMap(providerAliasesIn))].sort();
  for (const alias of aliases.filter((each) => each !== own && !properties[`config.providers.${each}.class`])) {
    const problem = `a token names the config provider ${shown(alias)}, which has no class, so Kafka would leave the token as text`;
    refuse(owner, problem, `Use providedProperties, or set the property 'config.providers.${alias}.class'.`);
  }
  return aliases;
}

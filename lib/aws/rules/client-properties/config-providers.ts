import { providerAliasesIn, providerToken } from '../../../core/tokens/provider-token';
import { Owner, refuse, shown } from '../../../core/validation/errors';

/**
 * The class names of the config providers in a job's jar. A replacement class must accept the same tokens and
 * parameters as the default class.
 */
export interface ConfigProviderClasses {
  /**
   * The config provider class that resolves `${secretsmanager:NAME:field}`.
   *
   * @default 'com.amazonaws.kafka.config.providers.SecretsManagerConfigProvider'
   */
  readonly secretsManager?: string;

  /**
   * The config provider class that resolves `${ssm::NAME}`.
   *
   * @default 'com.amazonaws.kafka.config.providers.SsmParamStoreConfigProvider'
   */
  readonly ssm?: string;

  /**
   * The config provider class that resolves `${s3import:REGION:bucket/key}` to the path of a local copy of the object.
   *
   * @default 'com.amazonaws.kafka.config.providers.S3ImportConfigProvider'
   */
  readonly s3?: string;
}

export type ProviderService = keyof ConfigProviderClasses;

interface Provider {
  readonly service: ProviderService;
  /** Without it, AWS's providers turn a missing secret into an empty password. */
  readonly notFoundStrategy?: 'fail';
}

const AWS_PACKAGE = 'com.amazonaws.kafka.config.providers';

/** The names of AWS's msk-config-providers, to which this library's own providers answer too. */
export const DEFAULT_PROVIDER_CLASSES = {
  secretsManager: `${AWS_PACKAGE}.SecretsManagerConfigProvider`,
  ssm: `${AWS_PACKAGE}.SsmParamStoreConfigProvider`,
  s3: `${AWS_PACKAGE}.S3ImportConfigProvider`,
};

const PROVIDERS = new Map<string, Provider>([
  ['s3import', { service: 's3' }],
  ['secretsmanager', { service: 'secretsManager', notFoundStrategy: 'fail' }],
  ['ssm', { service: 'ssm', notFoundStrategy: 'fail' }],
]);

export function secretToken(owner: Owner, name: string, field: string): string {
  // Newer providers URL-decode the name and older ones do not, so no spelling of '+' suits both.
  checkTokenPart(owner, 'secret name', name, /[+:]/);
  checkTokenPart(owner, 'secret field', field, /[?]/);
  return providerToken('secretsmanager', name, field);
}

export function parameterToken(owner: Owner, name: string): string {
  checkTokenPart(owner, 'parameter name', name, /[?]/);
  return providerToken('ssm', '', name);
}

export function objectToken(owner: Owner, region: string, bucket: string, key: string): string {
  // The provider treats the key as a file path, which drops an empty segment. IAM reads '*' and '?' as wildcards.
  checkTokenPart(owner, 'object key', key, /^\/|\/\/|\/$|[*?]/);
  return providerToken('s3import', region, `${bucket}/${key}`);
}

function checkTokenPart(owner: Owner, what: string, text: string, forbidden: RegExp): void {
  if (typeof text !== 'string' || text === '') refuse(owner, `the ${what} is empty`, 'Give one.');
  const literal = text.replace(/\$\{(Tf)?Token\[[^\]]*\]\}/g, 'x');
  const found = forbidden.exec(literal) ?? /[}"\\\r\n]/.exec(literal);
  if (found) {
    const isAddress = /^(arn:|s3:\/\/|\/)/.test(text) && /^[:/]/.test(found[0]) && !text.endsWith('/');
    const alone =
      what === 'object key'
        ? "Give the key inside the bucket, with no 's3://' or leading '/'."
        : 'Give the name alone, and not an ARN.';
    refuse(
      owner,
      `${what} ${shown(text)} holds ${shown(found[0])}, which a config provider misreads`,
      isAddress ? alone : 'Rename it.',
    );
  }
}

/** The AWS services that the tokens in these properties call. */
export function servicesUsedBy(properties: Record<string, string>): ProviderService[] {
  return aliasesIn(properties).flatMap((alias) => PROVIDERS.get(alias)?.service ?? []);
}

/** The `config.providers` settings that the tokens in these properties need. */
export function providerSettings(
  owner: Owner,
  properties: Record<string, string>,
  region: string,
  classes: ConfigProviderClasses = {},
): Record<string, string> {
  const aliases = aliasesIn(properties);
  const settings: Record<string, string> = aliases.length > 0 ? { 'config.providers': aliases.join(',') } : {};
  for (const alias of aliases) {
    const prefix = `config.providers.${alias}`;
    const provider = PROVIDERS.get(alias);
    if (provider) {
      settings[`${prefix}.class`] = classes[provider.service] ?? DEFAULT_PROVIDER_CLASSES[provider.service];
      settings[`${prefix}.param.region`] = region;
      if (provider.notFoundStrategy) settings[`${prefix}.param.NotFoundStrategy`] = provider.notFoundStrategy;
    } else if (!properties[`${prefix}.class`]) {
      const problem = `a token names the config provider ${shown(alias)}, which has no class, so Kafka would leave the token as text`;
      refuse(owner, problem, `Use providedProperties, or set the property '${prefix}.class'.`);
    }
  }
  return settings;
}

function aliasesIn(properties: Record<string, string>): string[] {
  return [...new Set(Object.values(properties).flatMap(providerAliasesIn))].sort();
}

export function readsWholeSecret(groups: Record<string, string>[]): boolean {
  return groups.flatMap(Object.values<string>).some((text) => /\$\{secretsmanager:.*:\*[?}]/.test(text));
}

/** A base name that two of the objects in these groups have. AWS's S3 provider would give the first for both. */
export function sharedFileName(groups: Record<string, string>[]): string | undefined {
  const tokens = groups.flatMap(Object.values<string>).filter((text) => /^\$\{s3import:.*\}$/.test(text));
  const objects = new Set(tokens.map((token) => token.slice(token.lastIndexOf(':') + 1, -1)));
  const names = [...objects].map((object) => object.slice(object.lastIndexOf('/') + 1));
  return names.find((name, index) => names.indexOf(name) < index);
}

/** For code whose S3 provider the library does not choose. */
export function sharedFileNameWarning(groups: Record<string, string>[]): string | undefined {
  const name = sharedFileName(groups);
  return (
    name &&
    `Two objects are both named ${shown(name)}. The S3 provider that \`secure-kafka jar\` adds keeps them apart, but AWS's own would use the first for both. Unless the jar has the former, give each a file name of its own.`
  );
}

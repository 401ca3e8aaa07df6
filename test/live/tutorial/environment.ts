import { execFileSync } from 'node:child_process';
import { delimiter } from 'node:path';
import { npmReleasedBefore } from '../../../scripts/pins/npm.json';

/** What npm and Maven need of this machine in order to reach their registries. */
const KEPT = /^(JAVA_HOME|MAVEN_ARGS|LANG|LC_ALL|TMPDIR|NODE_EXTRA_CA_CERTS|https?_proxy|npm_config_registry)$/i;

/** The environment of a newcomer's shell. It has nothing of this checkout, and none of the user's files for AWS or CDK. */
export function newcomerEnvironment(home: string): Record<string, string> {
  const npmSetting = (name: string): string =>
    process.env[`npm_config_${name}`] ?? execFileSync('npm', ['config', 'get', name], { encoding: 'utf8' }).trim();
  const { PATH, MAVEN_OPTS = '', SECURE_KAFKA_CACHE, no_proxy, NO_PROXY } = process.env;
  const unproxied = ['127.0.0.1', no_proxy ?? NO_PROXY].filter(Boolean).join();
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => KEPT.test(name))),
    HOME: home,
    PATH: PATH!
      .split(delimiter)
      .filter((folder) => !folder.endsWith('node_modules/.bin'))
      .join(delimiter),
    no_proxy: unproxied,
    NO_PROXY: unproxied,
    NO_COLOR: '1',

    // The reader answers yes to each question.
    npm_config_yes: 'true',
    CDK_YES: 'true',

    // Nothing but a registry is called beyond loopback.
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_ENDPOINT_URL: 'http://127.0.0.1:9',
    AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
    CDK_NOTICES: 'false',
    CDK_DISABLE_VERSION_CHECK: 'true',
    CDK_DISABLE_CLI_TELEMETRY: 'true',
    npm_config_audit: 'false',
    npm_config_update_notifier: 'false',

    // The page asks for the latest CDK, and nobody's new release may change a test's outcome.
    npm_config_before: npmReleasedBefore,

    // What has been downloaded or built once is used again.
    npm_config_userconfig: npmSetting('userconfig'),
    npm_config_cache: npmSetting('cache'),
    npm_config_prefer_offline: 'true',
    SECURE_KAFKA_CACHE: SECURE_KAFKA_CACHE!,
    MAVEN_OPTS: `-XX:+UseSerialGC -XX:TieredStopAtLevel=1 ${MAVEN_OPTS}`,
  };
}

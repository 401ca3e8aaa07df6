import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync, zipSync } from 'fflate';
import { tempFile, tempFolder } from './files';

export type Files = Record<string, Buffer | string>;

export const PLAIN = 'org/apache/kafka';
export const SHADED = 'org/apache/flink/kafka/shaded/org/apache/kafka';
export const PROVIDERS = ['SecretsManagerConfigProvider', 'SsmParamStoreConfigProvider', 'S3ImportConfigProvider'].map(
  (name) => `com/amazonaws/kafka/config/providers/${name}.class`,
);
export const IAM_HANDLER = 'software/amazon/msk/auth/iam/IAMClientCallbackHandler.class';
export const OWN_PROVIDER = 'securekafka/providers/AwsProvider.class';

/** The start of a class file with a long, which takes two slots, and these texts. */
export function classFile(texts: string[] = [], java = 11): Buffer {
  const two = (value: number) => Buffer.from([value >> 8, value & 0xff]);
  return Buffer.concat([
    Buffer.from('cafebabe0000', 'hex'),
    two(java + 44),
    two(texts.length + 3),
    Buffer.from('050101010101010101', 'hex'),
    ...texts.flatMap((text) => [Buffer.from([1]), two(text.length), Buffer.from(text, 'latin1')]),
    Buffer.from('the rest'),
  ]);
}

export const kafkaClient = (kafka: string): Files => ({
  [`${kafka}/clients/consumer/KafkaConsumer.class`]: classFile(),
});

export const connector = (kafka: string): Files => ({
  'org/apache/flink/connector/kafka/source/KafkaSource.class': classFile([
    `(L${kafka}/clients/consumer/ConsumerRecord;)V`,
  ]),
});

export const MAIN: Files = {
  'META-INF/MANIFEST.MF': 'Manifest-Version: 1.0\r\nMain-Class: com.exa\r\n mple.Job\r\n',
  'com/example/Job.class': classFile(),
};

export const job = (kafka = PLAIN, java = 11): Files => ({
  ...MAIN,
  'com/example/Job.class': classFile([], java),
  ...connector(kafka),
  ...kafkaClient(kafka),
});

export const awsProviders = (kafka = PLAIN): Files =>
  Object.fromEntries(PROVIDERS.map((name) => [name, classFile([`${kafka}/common/config/ConfigData`, 'by AWS'])]));

export const iamAuth = (kafka = PLAIN, java = 8): Files => ({
  'software/amazon/msk/auth/iam/IAMLoginModule.class': classFile([], java),
  [IAM_HANDLER]: classFile([`${kafka}/common/security/auth/AuthenticateCallbackHandler`], java),
});

export function zip(files: Files, level: 0 | 6 = 6): Buffer {
  const entries = Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { level, mtime: '2020-01-01T12:00' }));
}

export const jarFile = (files: Files, name = 'job.jar') => tempFile(name, zip(files));

/** By a reader that is not the library's. */
export function unzip(source: string | Buffer): Record<string, Buffer> {
  const files = unzipSync(typeof source === 'string' ? readFileSync(source) : source);
  return Object.fromEntries(Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]));
}

const LIBRARIES: Record<string, Files> = {
  'config-providers': {
    'META-INF/MANIFEST.MF': 'Manifest-Version: 1.0\n',
    'META-INF/services/securekafka.providers.shaded.Http': 'securekafka.providers.shaded.Url\n',
    ...Object.fromEntries(PROVIDERS.map((name) => [name, classFile(['ours'])])),
    [OWN_PROVIDER]: classFile([`${PLAIN}/common/config/provider/ConfigProvider`]),
    'securekafka/providers/S3Provider.class': classFile(),
    'securekafka/providers/shaded/Url.class': classFile(),
  },
  'msk-iam-auth': { ...iamAuth(), 'securekafka/iam/shaded/Sts.class': classFile() },
};

/**
 * Gives each test an empty cache, and a PATH with nothing but the tools that it installs. Those "build" small jars of
 * the libraries' shape. The real build is in the live tests.
 */
export function useBuildTools() {
  const saved = { ...process.env };
  let folder: string;
  beforeEach(() => {
    folder = tempFolder();
    Object.assign(process.env, { PATH: folder, SECURE_KAFKA_CACHE: join(folder, 'cache') });
    for (const [module, files] of Object.entries(LIBRARIES)) writeFileSync(join(folder, module), zip(files));
    writeFileSync(join(folder, 'calls'), '');
    jest.spyOn(process.stderr, 'write').mockImplementation(() => true);
  });
  afterEach(() => {
    Object.assign(process.env, saved);
    jest.restoreAllMocks();
  });
  return {
    install(tool: 'mvn' | 'docker', failure?: string) {
      const build = `for word; do case $word in */pom.xml) module=\${word%/*};; esac; done
        [ -f "$module/pom.xml" ] && [ -f pom.xml ] && mkdir "$module/target" && cp "${folder}/$module" "$module/target/library.jar"`;
      const script = `#!/bin/sh
        PATH=/usr/bin:/bin
        [ "$1" = --version ] && exit
        echo "${tool} $*" >> "${folder}/calls"
        ${failure ? `echo '${failure}'; exit 1` : build}`;
      writeFileSync(join(folder, tool), script);
      chmodSync(join(folder, tool), 0o755);
    },
    calls: () => readFileSync(join(folder, 'calls'), 'utf8').split('\n').filter(Boolean),
  };
}

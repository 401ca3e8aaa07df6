import { writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { FlinkJobOptions } from '../flink/flink-job';
import { flinkClasspath, flinkHomeOf, likeJava, pyflinkLibraries, run } from '../tools/software';
import { Platform } from './platform';

export interface CodeLocation {
  readonly BucketARN: any;
  readonly FileKey: string;
}

export async function fetchCode({ workspace, moto }: Platform, { BucketARN, FileKey }: CodeLocation): Promise<string> {
  const file = join(workspace.folder('code'), 'job.jar');
  writeFileSync(file, await moto.getObject(BucketARN.split(':').pop(), FileKey));
  return file;
}

/** How a runtime runs an application's code: a jar, or the script and the jar that the run options name in a zip. */
export async function launchOptions(
  platform: Platform,
  runtime: string,
  location: CodeLocation,
  groups: any[],
): Promise<Pick<FlinkJobOptions, 'classpath' | 'jar' | 'python' | 'env' | 'jvmOptions'>> {
  const file = await fetchCode(platform, location);
  const common = { classpath: flinkClasspath(runtime), jvmOptions: runtime.startsWith('FLINK-1') ? likeJava(11) : [] };
  const options = groups.find((group) => group.PropertyGroupId === 'kinesis.analytics.flink.run.options')?.PropertyMap;
  if (!options) return { ...common, jar: file, env: {} };

  const [folder, home] = [dirname(file), flinkHomeOf(runtime)];
  run('unzip', ['-q', file], folder);
  const env = {
    FLINK_HOME: home,
    FLINK_OPT_DIR: join(home, 'opt'),
    PYFLINK_CLIENT_EXECUTABLE: 'python3',
    PYTHONDONTWRITEBYTECODE: '1',
    PYTHONPATH: [dirname(home), pyflinkLibraries()].join(delimiter),
  };
  return { ...common, jar: join(folder, options.jarfile), python: join(folder, options.python), env };
}

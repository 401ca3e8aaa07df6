import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BundlingOutput, DockerImage } from 'aws-cdk-lib';
import { FlinkApplicationProps, FlinkCode, FlinkRuntime } from 'secure-kafka-constructs/aws-cdk';

const SOURCE = join(__dirname, '../job');

/** The job in `examples/job`, built for this runtime by Maven, or in Docker on a machine that has no Maven. */
export function relayJob(runtime: FlinkRuntime): Pick<FlinkApplicationProps, 'runtime' | 'code'> {
  const maven = ['--batch-mode', '--quiet', `-P${runtime.name}`, 'package'];
  const inDocker = `mvn ${maven.join(' ')} -Dmaven.repo.local=/tmp/m2 -Dbuild.folder=/tmp/build`;
  return {
    runtime,
    code: FlinkCode.fromAsset(SOURCE, {
      exclude: ['target'],
      bundling: {
        local: { tryBundle: (output) => buildLocally(maven, output) },
        image: DockerImage.fromRegistry('maven:3.9-eclipse-temurin-17'),
        command: ['sh', '-c', `${inDocker} && cp /tmp/build/relay.jar /asset-output/`],
        outputType: BundlingOutput.ARCHIVED,
      },
    }),
  };
}

function buildLocally(maven: string[], output: string): boolean {
  const shell = process.platform === 'win32';
  if (spawnSync('mvn', ['--version'], { shell }).status !== 0) return false;

  const folder = mkdtempSync(join(tmpdir(), 'relay-'));
  try {
    const option = shell ? `"-Dbuild.folder=${folder}"` : `-Dbuild.folder=${folder}`;
    const { status } = spawnSync('mvn', [...maven, option], { cwd: SOURCE, shell, stdio: ['ignore', 2, 2] });
    if (status !== 0) throw new Error(`Maven could not build ${SOURCE}. It needs a JDK of version 17 or later.`);
    copyFileSync(join(folder, 'relay.jar'), join(output, 'relay.jar'));
    return true;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

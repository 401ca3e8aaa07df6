import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';

// The real software that the harness runs. Each piece is fetched on first use, and again when its recipe changes.

export const CACHE = join(__dirname, '../../../../.cache/live');
const JAVA_SOURCES = join(__dirname, '../java');
const MOTO = 'moto[server]==5.2.7';
const LAMBDA_NODE = 'node@24.21.0';

/** Flink's version for each runtime of Managed Flink. */
export const FLINK_VERSIONS: Record<string, string> = {
  'FLINK-1_19': '1.19.3',
  'FLINK-1_20': '1.20.4',
  'FLINK-2_2': '2.2.1',
};

export function kafkaClasspath(): string {
  return classpath('kafka', 'kafka', []);
}

export function flinkClasspath(runtime: string): string {
  const version = FLINK_VERSIONS[runtime];
  if (!version) throw new Error(`The harness has no Flink for runtime ${runtime}.`);
  return classpath(runtime, 'flink', [`-Dflink.version=${version}`]);
}

export function motoServer(): string {
  const folder = cached('moto', MOTO, (target) => {
    run('python3', ['-m', 'venv', target]);
    run(join(target, 'bin/pip'), ['install', '--quiet', '--disable-pip-version-check', MOTO]);
  });
  return join(folder, 'bin/moto_server');
}

export function lambdaNode(): string {
  // The package `node` installs this one with a script, which npm may be set to skip.
  const binary = LAMBDA_NODE.replace(
    '@',
    `-${process.platform === 'darwin' ? 'bin-' : ''}${process.platform}-${process.arch}@`,
  );
  const folder = cached('node', binary, (target) => {
    run('npm', ['install', '--prefix', target, '--no-audit', '--no-fund', '--loglevel=error', binary]);
  });
  return join(folder, 'node_modules', binary.split('@')[0], 'bin/node');
}

/** A folder that `fill` has filled for this very recipe. */
export function cached(name: string, recipe: string, fill: (folder: string) => void): string {
  const folder = join(CACHE, name);
  const stamp = join(folder, `ready-${createHash('sha256').update(recipe).digest('hex')}`);
  if (!existsSync(stamp)) {
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    fill(folder);
    writeFileSync(stamp, '');
  }
  return folder;
}

export function run(command: string, args: string[], cwd?: string): void {
  try {
    execFileSync(command, args, { cwd, stdio: 'pipe' });
  } catch (error: any) {
    const reason = error.code === 'ENOENT' ? 'is not installed' : `failed:\n${error.stdout}${error.stderr}`;
    throw new Error(`The live tests need ${command}, which ${reason}`, { cause: error });
  }
}

function classpath(name: string, project: string, options: string[]): string {
  const pom = join(JAVA_SOURCES, project, 'pom.xml');
  const sourceFolder = join(JAVA_SOURCES, project, 'harness');
  const sources = readdirSync(sourceFolder).map((file) => join(sourceFolder, file));
  const recipe = [...options, ...[pom, ...sources].map((file) => readFileSync(file, 'utf8'))].join('\n');

  const folder = cached(name, recipe, (target) => {
    const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.11.0:copy-dependencies';
    run('mvn', ['--batch-mode', '--quiet', '-f', pom, goal, `-DoutputDirectory=${join(target, 'jars')}`, ...options]);
    run('javac', ['-proc:none', '-cp', join(target, 'jars/*'), '-d', join(target, 'classes'), ...sources]);
  });
  return [join(folder, 'classes'), join(folder, 'jars/*')].join(delimiter);
}

import { spawnSync } from 'node:child_process';
import {
  closeSync,
  existsSync,
  fstatSync,
  mkdirSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { cacheFolder, firstLines, UNICODE_PATHS } from '../../core/jar/build-tools';
import { newScratch, sweepCache } from '../../core/jar/cache-scratch';
import { hashOf, Library, sourcesOf } from './libraries';

const MAVEN_IMAGE = 'maven:3.9-eclipse-temurin-17';
const END_RECORD_BYTES = 22;
const INSTALL = 'Install Maven with a JDK of version 11 or later, or else Docker';

/** A library could not be built. */
export class BuildError extends Error {
  constructor(
    public readonly problem: string,
    public readonly fix: string,
  ) {
    super(`${problem}. ${fix}`);
  }
}

/** The path of a library's jar. It is built on first need, and kept under the hash of its sources. */
export function builtJar(library: Library): string {
  const cache = cacheFolder();
  const jar = join(cache, `${library.module}-${hashOf(library).slice(0, 32)}.jar`);
  if (isWhole(jar)) return jar;

  sweepCache();
  const folder = scratchIn(cache);
  try {
    for (const [path, text] of sourcesOf(library)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text);
    }
    build(library, folder);
    // In one step, since another process may be building the same.
    renameSync(join(folder, library.module, 'target/library.jar'), jar);
    return jar;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** A full disk or an interrupted copy leaves a jar without the record that ends a zip. */
function isWhole(jar: string): boolean {
  if (!existsSync(jar)) return false;
  const [file, end] = [openSync(jar, 'r'), Buffer.alloc(END_RECORD_BYTES)];
  readSync(file, end, 0, end.length, Math.max(0, fstatSync(file).size - end.length));
  closeSync(file);
  return end.toString('latin1', 0, 4) === 'PK\x05\x06';
}

function scratchIn(cache: string): string {
  try {
    return newScratch('build');
  } catch (error) {
    const problem = `the folder ${cache} cannot be written (${(error as NodeJS.ErrnoException).code})`;
    throw new BuildError(problem, 'Set SECURE_KAFKA_CACHE to one that can.');
  }
}

function build({ module, title }: Library, folder: string): void {
  const maven = ['--batch-mode', '--quiet', '--file', `${module}/pom.xml`, 'package'];
  const user = process.getuid ? ['--user', `${process.getuid()}:${process.getgid!()}`] : [];
  const container = ['run', '--rm', ...user, '--volume', `${folder}:/build:z`, '--workdir', '/build'];
  const inContainer = ['--env', 'MAVEN_CONFIG=/tmp/m2', MAVEN_IMAGE, 'mvn', '-Duser.home=/tmp', ...maven];
  const tools = [
    // On Windows, mvn is a script, which only a shell runs.
    { name: 'Maven', command: 'mvn', args: maven, shell: process.platform === 'win32' },
    { name: 'Docker', command: process.env.CDK_DOCKER || 'docker', args: [...container, ...inContainer], shell: false },
  ];

  const failures: string[] = [];
  for (const { name, command, args, shell } of tools) {
    const options = { cwd: folder, env: { ...process.env, ...UNICODE_PATHS }, shell, maxBuffer: Infinity };
    const probe = spawnSync(command, ['--version'], options);
    if (probe.error || (shell && probe.status !== 0)) continue;
    process.stderr.write(`Building ${title} with ${name}. The result is kept for later runs.\n`);
    const { status, stdout, stderr } = spawnSync(command, args, options);
    if (status === 0) return;
    failures.push(`${name} said:\n${firstLines(`${stdout}\n${stderr}`)}`);
  }
  if (failures.length === 0) {
    throw new BuildError(`${title} must be built, and neither mvn nor docker is on the PATH`, `${INSTALL}.`);
  }
  const fix = `${INSTALL}, and let it reach Maven Central or your mirror of it.`;
  throw new BuildError(`${title} could not be built`, [fix, ...failures].join('\n'));
}

import { execFileSync } from 'node:child_process';
import { chmodSync, chownSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CannotRehearse } from '../../../../lib/rehearsal/machine/errors';
import { freePort } from '../../../../lib/rehearsal/machine/ports';
import { Workspace } from '../../../../lib/rehearsal/machine/workspace';
import { eventually } from './wait';

const VERSIONS = '/usr/lib/postgresql';
const NOBODY = 65534;

export function postgresPrograms(): string {
  const bins = (existsSync(VERSIONS) ? readdirSync(VERSIONS) : []).map((version) => join(VERSIONS, version, 'bin'));
  const bin = bins.find((each) => existsSync(join(each, 'initdb')));
  if (!bin) throw new CannotRehearse("The live tests need PostgreSQL. Install Debian's package postgresql.");
  return bin;
}

/** A real PostgreSQL on loopback, with the one user `shop`. */
export async function startPostgres(workspace: Workspace, password: string) {
  const [bin, folder, port] = [postgresPrograms(), workspace.folder('postgres'), await freePort()];
  // It refuses to run as root.
  const isRoot = process.getuid!() === 0;
  if (isRoot) chownSync(folder, NOBODY, NOBODY);
  if (isRoot) chmodSync(workspace.root, 0o711);
  const asUser = (program: string, ...args: string[]): [string, string[]] =>
    isRoot
      ? ['setpriv', [`--reuid=${NOBODY}`, `--regid=${NOBODY}`, '--clear-groups', join(bin, program), ...args]]
      : [join(bin, program), args];

  writeFileSync(join(folder, 'password'), password);
  const data = join(folder, 'data');
  const setUp = [
    '-D',
    data,
    '-U',
    'shop',
    '--auth=scram-sha-256',
    `--pwfile=${folder}/password`,
    '--no-sync',
    '--no-locale',
  ];
  execFileSync(...asUser('initdb', ...setUp), { cwd: folder, stdio: 'pipe' });
  workspace.start('postgres', ...asUser('postgres', '-D', data, '-h', '127.0.0.1', '-p', String(port), '-k', folder));

  const query = (sql: string): string[] =>
    execFileSync(join(bin, 'psql'), ['-h', '127.0.0.1', '-p', String(port), '-U', 'shop', '-XAtc', sql, 'postgres'], {
      env: { PGPASSWORD: password },
      stdio: 'pipe',
    })
      .toString()
      .split('\n')
      .filter(Boolean);
  await eventually(() => query('SELECT 1'));
  return { url: `jdbc:postgresql://127.0.0.1:${port}/postgres`, query };
}

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { tempFolder } from '../support/files';
import { COMMAND } from './support';

export const start = (folder: string, ...args: string[]) => startWith({}, folder, ...args);

/** Its scratch folders go into one of its own, by which its processes can be told too. */
export function startWith(more: object, folder: string, ...args: string[]) {
  const TMPDIR = tempFolder();
  const env = { ...process.env, TMPDIR, AWS_SECRET_ACCESS_KEY: 'the-users-own', ...more };
  const child = spawn(process.execPath, [COMMAND, 'rehearse', folder, ...args], { env });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) child[name].on('data', (text) => (output[name] += text));
  const processes = () =>
    execFileSync('ps', ['axww', '-o', 'pid=,args='], { encoding: 'utf8' })
      .split('\n')
      .filter((line) => line.includes(TMPDIR));
  const leftOver = () => [...processes(), ...readdirSync(TMPDIR)];
  return { child, output, processes, leftOver, ended: once(child, 'close').then(([status]) => status) };
}

export async function rehearse(folder: string, ...args: string[]) {
  const { output, ended, leftOver } = start(folder, '--format', 'json', ...args);
  const status = await ended;
  expect(leftOver()).toEqual([]);
  if (!output.stdout) throw new Error(output.stderr);
  const report = JSON.parse(output.stdout);
  expect(status).toBe(report.passed ? 0 : 2);
  return report;
}

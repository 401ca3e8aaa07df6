import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

const pins = (file) => new URL(`pins/${file}`, import.meta.url);

/** An environment in which npm and pip install the same versions whatever has been released since. */
export const PINNED = {
  ...process.env,
  npm_config_before: JSON.parse(readFileSync(pins('npm.json'), 'utf8')).npmReleasedBefore,
  PIP_CONSTRAINT: pins('wheel.txt').href,
  PIP_BUILD_CONSTRAINT: pins('wheel.txt').href,
};

/** Runs a command, and ends this process if it fails. Output goes to stderr, which leaves stdout to the caller. */
export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2], ...options });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

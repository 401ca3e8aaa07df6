// The lowest versions of the CDK packages that the library supports. Bindings that are generated against later ones
// name types that a user's version may lack.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { manifest } from '../api/jsii.mjs';
import { PINNED, root, run } from '../run.mjs';

/** Code below this folder finds those versions, and every other package in the checkout. */
export const WORKSPACE = join(root, '.cache/package');

export const PEERS = Object.fromEntries(
  ['aws-cdk-lib', 'constructs'].map((peer) => [peer, manifest.peerDependencies[peer].replace('^', '')]),
);

export function installPeers() {
  // npm writes this file last.
  const record = join(WORKSPACE, 'node_modules/.package-lock.json');
  const installed = existsSync(record) ? JSON.parse(readFileSync(record, 'utf8')).packages : {};
  if (Object.entries(PEERS).every(([peer, version]) => installed[`node_modules/${peer}`]?.version === version)) return;

  mkdirSync(WORKSPACE, { recursive: true });
  writeFileSync(join(WORKSPACE, 'package.json'), JSON.stringify({ private: true, dependencies: PEERS }));
  run('npm', ['install', '--prefer-offline', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'], {
    cwd: WORKSPACE,
    env: PINNED,
    shell: process.platform === 'win32',
  });
}

import { Workspace } from '../../../../lib/rehearsal/machine/workspace';
import { newWorkspace } from '../tools/runs';
import { Inventory } from './account';
import { Gateway } from './gateway';
import { Iam } from './iam';
import { Moto } from './moto';
import { Network } from './network';
import { RunnerClock } from './runner-clock';

/** What every stand-in service builds on. */
export interface Platform {
  readonly workspace: Workspace;
  readonly inventory: Inventory;
  readonly iam: Iam;
  readonly network: Network;
  readonly gateway: Gateway;
  readonly moto: Moto;
  readonly clock: RunnerClock;
}

export async function startPlatform(): Promise<Platform> {
  const workspace = newWorkspace();
  const inventory = new Inventory();
  const iam = new Iam(inventory);
  const network = new Network(inventory);
  const gateway = new Gateway(iam, network);
  await gateway.start();
  return { workspace, inventory, iam, network, gateway, clock: new RunnerClock(), moto: await Moto.start(workspace) };
}

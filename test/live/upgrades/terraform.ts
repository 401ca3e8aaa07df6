import { readFileSync } from 'node:fs';
import { VPC } from '../harness/aws/existing-vpc';
import { Cloud } from '../harness/cloud';
import { Terraform } from '../harness/terraform/terraform';
import { releasedExample, releasedJar, releasedTerraformStack } from '../releases';
import { synthesiseStack } from '../support';

export const VARIABLES = { vpc_id: VPC.id, subnet_ids: ['subnet-1', 'subnet-2'], code_bucket: 'jars' };

/** How many resources have been given another address since each release. */
const MOVES: Record<string, number> = { '4449902': 19, '0824690': 0 };

/** Applies a release's example for Terraform, and then that same program on today's library. */
export async function expectTerraformUpgrade(cloud: Cloud, terraform: Terraform, commit: string): Promise<void> {
  await cloud.platform.moto.createBucket('jars');
  await cloud.platform.moto.putObject('jars', 'relay.jar', readFileSync(releasedJar(commit)));
  await terraform.apply(releasedTerraformStack(commit), VARIABLES);
  const [[job], [{ brokers }]] = [cloud.flink.applications.values(), cloud.msk.clusters.values()];
  const acls = await brokers.admin.acls();

  const { ScramStack: SameProgram } = releasedExample(commit, 'terraform/scram-stack.ts');
  await terraform.apply(
    synthesiseStack((app) => new SameProgram(app, 'Scram')),
    VARIABLES,
  );
  expect(terraform.planned.filter((change) => change.startsWith('move '))).toHaveLength(MOVES[commit]);
  expect(
    terraform.planned.filter((it) => /^(replace|delete) (?!output)|^update aws_(msk|kinesis|secrets)/.test(it)),
  ).toEqual([]);
  expect([job.status, job.operations.length, job.failures]).toEqual(['RUNNING', 1, []]);
  expect(await brokers.admin.acls()).toEqual(acls);
}

import { TerraformResource } from 'cdktf';
import { IConstruct } from 'constructs';
import { DestroyGuard, GuardEntry } from './destroy-guard';
import { movedFrom } from './moves';

// One guard for each kind, so that a job that fails to start does not keep a working cluster from being recorded.
const KINDS = ['cluster', 'topic', 'job'] as const;

/** Every cluster declares them all, so that a stack which loses its last topic or job still gets their plain refusal. */
export function declareGuards(scope: IConstruct): DestroyGuard[] {
  return KINDS.map((each) => DestroyGuard.of(scope, `turn_deletionProtection_off_before_removing_a_${each}`, 'always'));
}

/** Has Terraform refuse to remove or rename a resource, from the first apply in which it works. */
export function guardResource(resource: TerraformResource, kind: (typeof KINDS)[number], entry: GuardEntry): void {
  declareGuards(resource)[KINDS.indexOf(kind)].add(resource, { ...entry, movedFrom: () => movedFrom(resource) });
}

import { Owner, refuse, warn } from '../../../core/validation/errors';
import { Port } from '../msk/ports';

/** Only a job that is given its groups can leave their rules to another. `prop` gives them. */
export function checkSecurityGroupRules(job: Owner, declaresRules: boolean, prop: string, groups: unknown): void {
  if (!declaresRules && !groups) {
    refuse(job, 'securityGroupRules is false, and the job shares no group', `Give ${prop}, or leave it out.`);
  }
}

export function warnOfMissingRule(client: Owner, port: Port, source: string, target = 'any address'): void {
  warn(
    client,
    'missingRule',
    `securityGroupRules is false, and no client in this app opens port ${port} from ${source} to ${target}. Make sure that another app does, or leave that prop out.`,
  );
}

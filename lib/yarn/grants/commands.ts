import { AccessRule } from '../../core/access/access-rule';
import { findTool, script, words } from '../bundle/shell';

const ACL_FLAGS = { Topic: '--topic', Group: '--group', TransactionalId: '--transactional-id' };

export function aclScript(brokers: string, username: string, rules: AccessRule[]): string {
  // One call for all resources that have an operation and a pattern in common, since each call starts a JVM.
  const calls = new Map<string, string[]>();
  for (const { operation, pattern, resource, name } of rules) {
    const grant = words('--operation', operation, '--resource-pattern-type', pattern.toLowerCase());
    calls.set(grant, [...(calls.get(grant) ?? []), `${ACL_FLAGS[resource]}=${name}`]);
  }
  const add = words('--bootstrap-server', brokers, '--add', '--allow-principal', `User:${username}`);
  return script("Adds the job's ACLs. Its arguments, such as --command-config FILE, go to kafka-acls.", [
    findTool('kafka-acls'),
    [...calls].map(([grant, names]) => `"$tool" "$@" ${add} \\\n  ${grant} ${words(...names)}`).join('\n'),
  ]);
}

export function sentryScript(role: string, group: string, rules: AccessRule[]): string {
  // Sentry does not let Read or Write imply Describe.
  const privileges = rules.flatMap(({ resource, name, operation }) =>
    [operation.toLowerCase(), 'describe'].map(
      (action) => `Host=*->${resource === 'Group' ? 'Consumergroup' : resource}=${name}->action=${action}`,
    ),
  );
  const call = (...args: string[]): string => `kafka-sentry "$@" ${words(...args)}`;
  return script('Gives the job a role in Sentry. Its arguments go to kafka-sentry.', [
    `# This fails if the role exists. If it fails for another reason, so does the next.\n${call('-cr', '-r', role)} || true`,
    [
      call('-arg', '-r', role, '-g', group),
      ...[...new Set(privileges)].map((it) => call('-gpr', '-r', role, '-p', it)),
    ].join('\n'),
  ]);
}

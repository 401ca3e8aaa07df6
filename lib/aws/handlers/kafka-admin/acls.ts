import {
  Acl,
  AclOperations,
  AclPermissionTypes,
  Admin,
  ResourcePatternTypes,
  ResourceTypes,
} from '@platformatic/kafka';
import { parseRule } from '../../../core/access/access-rule';
import { AclChange } from '../shared/admin-request';
import { NotYet, PATIENCE } from '../shared/not-yet';

const OPERATIONS = { Read: AclOperations.READ, Write: AclOperations.WRITE };
const PATTERNS = { Literal: ResourcePatternTypes.LITERAL, Prefixed: ResourcePatternTypes.PREFIXED };
const RESOURCES = {
  Topic: ResourceTypes.TOPIC,
  Group: ResourceTypes.GROUP,
  TransactionalId: ResourceTypes.TRANSACTIONAL_ID,
};

/** Touches only the ACLs named, so those that someone else gave the principal stay. */
export async function changeAcls(admin: Admin, { principal, add, remove }: AclChange): Promise<void> {
  const creations = add.map((rule) => toAcl(principal, rule));
  const filters = remove.map((rule) => toAcl(principal, rule));
  if (creations.length > 0) await admin.createAcls({ creations });
  if (filters.length > 0) await admin.deleteAcls({ filters });

  // The controller answers before the brokers have heard of the change.
  for (const acl of [...creations, ...filters]) {
    const exists = (await admin.describeAcls({ filter: acl })).length > 0;
    if (exists !== creations.includes(acl)) {
      throw new NotYet(`The brokers do not show the change to the ACL on '${acl.resourceName}'.`, PATIENCE.outage);
    }
  }
}

function toAcl(principal: string, storedRule: string): Acl {
  const rule = parseRule(storedRule);
  return {
    principal,
    host: '*',
    permissionType: AclPermissionTypes.ALLOW,
    operation: OPERATIONS[rule.operation],
    resourceType: RESOURCES[rule.resource],
    resourcePatternType: PATTERNS[rule.pattern],
    resourceName: rule.name,
  };
}

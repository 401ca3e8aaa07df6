import { NameRegistry } from '../../../core/access/name-registry';
import { Owner, refuse, shown, warn } from '../../../core/validation/errors';

// The library copies some names as plain text, where a reference would be a cycle or would change what is deployed. An
// aspect or an override that renames the resource does not reach those copies.

export interface CopiedName {
  /** What has the copies, as the subject of a sentence. */
  readonly copies: string;
  readonly fix: string;
  /** Whether no deployment could succeed with a name that differs. */
  isFatal?(): boolean;
}

/** The library's own role for the admin function may create topics only under the name that it was given. */
export function copiedClusterName(usedNames: NameRegistry, hasOwnAdminRole: boolean): CopiedName {
  let hasTopic = false;
  usedNames.forTopicsUnder('', () => (hasTopic = true));
  return {
    copies: "Its policies, grants and alarms, and the names of its users' secrets,",
    fix: 'Give the new name as clusterName.',
    isFatal: () => hasTopic && !hasOwnAdminRole,
  };
}

/** `given` is the name that was copied, and `final` the one that is deployed. Both are resolved. */
export function checkCopiedName(
  owner: Owner,
  property: string,
  given: unknown,
  final: unknown,
  name: CopiedName,
): void {
  if (JSON.stringify(given) === JSON.stringify(final)) return;
  const text = (value: unknown): string => (typeof value === 'string' ? shown(value) : JSON.stringify(value));
  const change = `aspect or an override changes ${property} from ${text(given)} to ${text(final)}`;
  const problem = `${change}. ${name.copies} hold the old name as plain text, and cannot follow`;
  const fix = `${name.fix} Have the aspect or the override leave it as it is.`;
  if (name.isFatal?.()) refuse(owner, `an ${problem}`, fix);
  warn(owner, 'renamedResource', `An ${problem}. ${fix}`);
}

import { EVERY_PRINCIPAL, MOVED, movedMark } from '../../../core/naming/parameter-names';
import { digest } from '../../../core/naming/stable-name';
import { readParameter } from '../shared/parameters';
import { Resource } from '../shared/resource';
import { OnCluster } from './cluster';

interface Properties extends OnCluster {
  readonly Principal: string;
  /** The usual name of the SSM parameter that lists its ACLs. */
  readonly Record: string;
  /** Set on the claim that a full stack's principals share. Each is a parameter's last name, a space and a principal. */
  readonly Members?: string[];
}

const keyOf = ({ ClusterArn, Principal }: Properties): string => `claim-${digest(`${ClusterArn} ${Principal}`)}#`;

/**
 * Chooses the ending of the names of a principal's secret and parameter, and puts it after the '#' of its physical id.
 * There is none, unless the construct has been moved and its old resources still have the usual names. A shared
 * claim has a mark there for each member with an ending. When one kind of claim replaces the other, it keeps the endings.
 */
export const principalClaim: Resource<Properties> = {
  physicalId: (properties, memo) => keyOf(properties) + (memo?.ending ?? ''),

  async apply({ properties, physicalId, memo, peers, say }) {
    const key = keyOf(properties);
    // Whatever else changes, a resource that exists keeps its names.
    if (physicalId?.startsWith(key)) return void (memo.ending = physicalId.slice(key.length));

    const others = await peers();
    if (!others) say('The stack could not be listed, so a construct that was moved will collide with its old self.');
    const idsOf = (Principal: string): string[] =>
      others?.filter((id) => id.startsWith(keyOf({ ...properties, Principal }))) ?? [];
    const isMarked = (name: string): boolean => idsOf(EVERY_PRINCIPAL).some((id) => id.includes(movedMark(name)));
    if (properties.Members) {
      const members = properties.Members.map((member) => member.split(/ (.*)/s));
      const moved = members.filter(
        ([name, principal]) => isMarked(name) || idsOf(principal).some((id) => id.endsWith(MOVED)),
      );
      return void (memo.ending = moved.map(([name]) => movedMark(name)).join(''));
    }

    const [predecessor] = idsOf(properties.Principal);
    if (!predecessor && isMarked(properties.Record.split('/').at(-1)!)) return void (memo.ending = MOVED);
    // A stack that has the usual name is found out by CloudFormation, which cannot create the parameter again.
    if (!predecessor && (await readParameter(properties.Record + MOVED)) !== undefined) {
      const problem = `${properties.Principal} is declared by another stack.`;
      throw new Error(`${problem} Remove it there first, or choose another name.`);
    }
    memo.ending = predecessor === key ? MOVED : '';
  },
};

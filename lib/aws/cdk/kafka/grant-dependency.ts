import { Stack } from 'aws-cdk-lib';
import { Construct, DependencyGroup, IDependable } from 'constructs';
import { ClientAccess } from '../../../core/access/client-access';
import { treeState } from '../../../core/synthesis/tree-state';
import { Client } from '../../rules/clients/front-end';
import { enclosableDependency } from '../shared/enclosed-dependency';
import { lateDependency, rootsOf } from '../shared/late-dependency';
import { Cdk, internalsOf } from './cdk-internals';
import { IKafkaCluster } from './interfaces';

interface Given {
  readonly cluster: IKafkaCluster;
  readonly access: ClientAccess;
  readonly needs: IDependable[];
}

/** What each of a client's grants has made. A job's grant is entered only once it has stopped waiting. */
const givenTo = treeState('givenGrants', (): Given[] => []);

export function noteNeeds(client: Client<Cdk>, access: ClientAccess, needs: IDependable[]): void {
  givenTo(client.scope).push({ cluster: client.cluster, access, needs: [...needs, topicsNamedIn(client, access)] });
}

/** All that a grant consists of. Of the client's other grants on the cluster, it has what is in the client's stack. */
export function dependencyOn({ scope, cluster }: Client<Cdk>, access: ClientAccess): IDependable {
  const needs = lateDependency(() => {
    const grants = givenTo(scope).filter((given) => given.cluster === cluster);
    const own = grants.find((given) => given.access === access)?.needs ?? [];
    const all = [...new Set(grants.flatMap((given) => given.needs))].flatMap(rootsOf);
    return [...own.flatMap(rootsOf), ...all.filter((root) => Stack.of(root) === Stack.of(scope))];
  });
  return enclosableDependency(scope, needs);
}

/** The declared topics that the rules name, in those stacks which cannot come after the client's. */
export function topicsNamedIn({ scope, cluster }: Client<Cdk>, { rules, topics = [] }: ClientAccess): IDependable {
  const stacks = [scope, cluster, ...(topics as unknown as Construct[])].map((each) => Stack.of(each));
  const group = new DependencyGroup();
  for (const { name, pattern } of rules.filter(({ resource }) => resource === 'Topic')) {
    internalsOf(scope, cluster).usedNames.forTopicsUnder(name, (topic, declaredName) => {
      const isMeant = pattern === 'Prefixed' || declaredName === name;
      if (isMeant && stacks.includes(Stack.of(topic as Construct))) group.add(topic as Construct);
    });
  }
  return group;
}

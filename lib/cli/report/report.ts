import { KafkaModel } from '../../core/model/kafka-model';
import { sortedEntries } from '../../core/ordering/sorted-entries';
import { Review } from '../changes/review';
import { Access, Output } from '../readers/model';

/** What `--format json` prints. The other formats leave out the model, and show its permissions as `clients`. */
export interface Report extends Partial<KafkaModel> {
  /** Only a comparison has this, and `changes`. */
  readonly review?: Review;
  readonly clients: Client[];
  readonly changes?: Changes;
}

/** One identity on one cluster. */
export interface Client extends Pick<
  Access,
  'stack' | 'client' | 'cluster' | 'principal' | 'signIn' | 'secret' | 'port'
> {
  readonly topics: TopicUse[];
  /** What it may do apart from reading and writing those. Absent if there is nothing. */
  permissions?: Grant[];
}

export interface Grant {
  readonly grant: string;
  readonly why: string;
}

export interface TopicUse {
  readonly topic: string;
  readonly access: 'read' | 'write';
  readonly flow?: string;
  readonly grants: Grant[];
}

export interface Changes {
  readonly gained: Permission[];
  readonly lost: Permission[];
  /** The texts of the review's warnings that are not accepted. */
  readonly warnings: string[];
}

export interface Permission extends Pick<Access, 'client' | 'cluster' | 'principal'> {
  readonly grant: string;
}

export function reportOf(output: Output, older?: Output, review?: Review): Report {
  const clients = new Map<string, Client>();
  for (const access of output.accesses) {
    const { stack, client, cluster, principal, signIn, secret, port, topic, reads, flow, rules, reasons } = access;
    const key = JSON.stringify([stack, client, cluster]);
    const known: Client = clients.get(key) ?? { stack, client, cluster, principal, signIn, secret, port, topics: [] };
    const grants = rules.map((grant, index) => ({ grant, why: reasons![index] }));
    if (topic !== '') known.topics.push({ topic, access: reads ? 'read' : 'write', flow, grants });
    else if (grants.length > 0) known.permissions = [...(known.permissions ?? []), ...grants];
    clients.set(key, known);
  }
  const inOrder = (topics: TopicUse[]): TopicUse[] =>
    sortedEntries(topics.map((use): [string, TopicUse] => [`${use.access} ${use.topic} ${use.flow}`, use])).map(
      ([, use]) => use,
    );
  return {
    review,
    clients: sortedEntries(clients).map(([, client]) => ({ ...client, topics: inOrder(client.topics) })),
    changes: older && {
      gained: permissionsOnlyIn(output, older),
      lost: permissionsOnlyIn(older, output),
      warnings: review!.differences.filter(({ id, accepted }) => id && !accepted).map(({ text }) => text),
    },
  };
}

function permissionsOnlyIn(output: Output, other: Output): Permission[] {
  const permissionsOf = ({ accesses }: Output): Map<string, Permission> =>
    new Map(
      accesses.flatMap(({ client, cluster, principal, rules, reads, topic }) =>
        (rules.length > 0 || topic === '' ? rules : [`${reads ? 'Read' : 'Write'} Topic ${topic}, with no ACL`]).map(
          (grant) => {
            const permission = { client, cluster, principal, grant };
            return [JSON.stringify(permission), permission] as const;
          },
        ),
      ),
    );
  const others = permissionsOf(other);
  return sortedEntries(permissionsOf(output)).flatMap(([key, permission]) => (others.has(key) ? [] : [permission]));
}

import { Report } from '../report/report';

export interface Vertex {
  readonly id: string;
  readonly label: string;
  readonly detail: string;
}

export interface Graph {
  readonly clients: Vertex[];
  readonly topics: Vertex[];
  readonly edges: { readonly client: Vertex; readonly topic: Vertex; readonly reads: boolean }[];
}

/** No id is made from a name, so no name can break a diagram. */
export function graphOf(report: Report): Graph {
  const [clients, topics] = [new Map<string, Vertex>(), new Map<string, Vertex>()];
  const vertex = (known: Map<string, Vertex>, key: unknown[], label: string, detail: string): Vertex => {
    const id = JSON.stringify(key);
    if (!known.has(id)) known.set(id, { id: `${known === clients ? 'c' : 't'}${known.size}`, label, detail });
    return known.get(id)!;
  };
  const edges = report.clients.flatMap(({ client, cluster, signIn, topics: uses }) =>
    uses.map(({ topic, access }) => ({
      client: vertex(clients, [client], client, signIn),
      topic: vertex(topics, [cluster, topic], topic, cluster),
      reads: access === 'read',
    })),
  );
  return { clients: [...clients.values()], topics: [...topics.values()], edges };
}

import { Graph, Vertex } from './graph';

type Placed = [Vertex, number];

/** Positions, in rows. */
export interface Layout {
  readonly columns: [read: Placed[], clients: Placed[], written: Placed[]];
  readonly arrows: { readonly column: number; readonly from: number; readonly to: number }[];
  readonly rows: number;
}

// With more, the arrows to shared topics are too many to follow, so each client has a band with topics of its own.
const MAX_SHARING_CLIENTS = 8;
const BAND_GAP = 0.25;

export function layOut({ clients, edges }: Graph): Layout {
  const bands = clients.length > MAX_SHARING_CLIENTS ? clients.map((client) => [client]) : [clients];
  const columns: Layout['columns'] = [[], [], []];
  const arrows: Layout['arrows'] = [];
  let top = 0;
  for (const band of bands) {
    const middle = new Map(band.map((client, index) => [client, top + index]));
    const own = edges.filter(({ client }) => middle.has(client));
    const [left, right] = [true, false].map((reads) =>
      place(own.filter((edge) => edge.reads === reads).map(({ topic, client }) => [topic, middle.get(client)!])),
    );
    for (const { client, topic, reads } of own) {
      const row = middle.get(client)!;
      arrows.push(
        reads ? { column: 0, from: left.get(topic)!, to: row } : { column: 1, from: row, to: right.get(topic)! },
      );
    }
    [left, middle, right].forEach((placed, index) => columns[index].push(...placed));
    top = Math.max(...left.values(), ...middle.values(), ...right.values()) + 1 + BAND_GAP;
  }
  return { columns, arrows, rows: top - BAND_GAP };
}

/** Each topic as near to the middle of its clients as the others leave room for. */
function place(edges: Placed[]): Map<Vertex, number> {
  const rows = new Map<Vertex, number[]>();
  for (const [topic, row] of edges) rows.set(topic, [...(rows.get(topic) ?? []), row]);
  const wanted = [...rows].map(([topic, all]) => ({ topic, row: all.reduce((sum, row) => sum + row) / all.length }));
  let last = -1;
  return new Map(
    wanted
      .sort((a, b) => a.row - b.row)
      .map(({ topic, row }) => [topic, (last = Math.max(Math.round(row * 4) / 4, last + 1))]),
  );
}

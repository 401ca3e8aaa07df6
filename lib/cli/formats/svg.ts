import { Report } from '../report/report';
import { graphOf, Vertex } from './graph';
import { layOut } from './layout';
import { printable } from './sections';

const BOX = { width: 260, height: 42 };
const [ROW, GAP, TOP] = [52, 90, 34];
const MAX_LABEL = 32;

export function escapeHtml(text: string): string {
  return printable(text).replace(/[&<>"']/g, (it) => `&#${it.charCodeAt(0)};`);
}

/** Three columns: the topics that are read, the clients, and the topics that are written. */
export function svg(report: Report): string {
  const { columns, arrows, rows } = layOut(graphOf(report));
  const x = (column: number): number => 10 + column * (BOX.width + GAP);
  const y = (row: number): number => TOP + row * ROW;

  const curves = arrows.map((arrow) => {
    const [from, to] = [arrow.from, arrow.to].map((row) => y(row) + BOX.height / 2);
    const start = x(arrow.column) + BOX.width;
    return `<path d="M${start} ${from}C${start + GAP / 2} ${from} ${start + GAP / 2} ${to} ${start + GAP - 2} ${to}"/>`;
  });
  const boxes = columns.flatMap((column, index) =>
    column.map(([vertex, row]) => box(vertex, x(index), y(row), index === 1)),
  );
  const heads = ['Topics read', 'Clients', 'Topics written'].map(
    (head, index) => `<text x="${x(index) + 12}" y="22" fill="#57606a">${head}</text>`,
  );
  const [width, height] = [x(2) + BOX.width + 10, y(rows)];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" font-family="sans-serif" font-size="13" role="img" aria-label="Who reads and writes which topic">`,
    '<marker id="tip" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="7" markerHeight="7" orient="auto"><path d="M0 0L8 4L0 8z" fill="#6e7781"/></marker>',
    '<rect width="100%" height="100%" fill="#fff"/>',
    `<g fill="none" stroke="#6e7781" marker-end="url(#tip)">${curves.join('')}</g>`,
    ...heads,
    ...boxes,
    '</svg>\n',
  ].join('\n');
}

function box({ label, detail }: Vertex, x: number, y: number, isClient: boolean): string {
  // The end of a path tells it from its neighbours.
  const short = (text: string): string =>
    escapeHtml([...text].length > MAX_LABEL ? `…${[...text].slice(1 - MAX_LABEL).join('')}` : text);
  const style = isClient ? 'rx="4" fill="#ddf4ff" stroke="#0969da"' : 'rx="14" fill="#fff8c5" stroke="#9a6700"';
  return (
    `<g transform="translate(${x} ${y})"><title>${escapeHtml(label)}</title><rect width="${BOX.width}" height="${BOX.height}" ${style}/>` +
    `<text x="12" y="18" fill="#1f2328">${short(label)}</text><text x="12" y="34" font-size="11" fill="#57606a">${short(detail)}</text></g>`
  );
}

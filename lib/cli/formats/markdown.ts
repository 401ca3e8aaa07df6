import { Report } from '../report/report';
import { graphOf } from './graph';
import { NOTHING, printable, Section, sectionsOf } from './sections';

// An entity is text wherever it stands, and `@` would mention someone on GitHub.
const text = (value: string): string =>
  printable(value).replace(/[\\`*_[\]<>|&#~$@!]/g, (it) => `&#${it.charCodeAt(0)};`);
const label = (value: string): string => printable(value).replace(/[^\p{L}\d ./-]/gu, (it) => `#${it.codePointAt(0)};`);

export function markdown(report: Report): string {
  const warnings = report.changes?.warnings.map((warning) => `> **Warning:** ${text(warning)}`) ?? [];
  const sections = sectionsOf(report).map(section);
  const changes = sections.splice(0, report.changes ? 1 : 0);
  return `${['## Kafka access', ...warnings, ...changes, report.clients.length > 0 ? diagram(report) : NOTHING, ...sections].join('\n\n')}\n`;
}

function diagram(report: Report): string {
  const { clients, topics, edges } = graphOf(report);
  return [
    '```mermaid',
    'flowchart LR',
    ...clients.map((it) => `  ${it.id}["${label(it.label)}"]`),
    ...topics.map((it) => `  ${it.id}(["${label(it.label)}"])`),
    ...edges.map(({ client, topic, reads }) =>
      reads ? `  ${topic.id} --> ${client.id}` : `  ${client.id} --> ${topic.id}`,
    ),
    '```',
  ].join('\n');
}

function section({ title, facts, rows }: Section): string {
  const line = (cells: string[]): string => `| ${cells.map(text).join(' | ')} |`;
  const grid = rows.length > 0 ? [line(rows[0]), line(rows[0].map(() => '---')), ...rows.slice(1).map(line)] : [];
  const list = facts.map(([name, value]) => `- ${name}: ${text(value)}`);
  return [`### ${text(title)}`, list.join('\n'), grid.join('\n')].filter(Boolean).join('\n\n');
}

import { Report } from '../report/report';
import { NOTHING, printable, sectionsOf } from './sections';

export function table(report: Report): string {
  const warnings = report.changes?.warnings.map((warning) => `WARNING: ${printable(warning)}`) ?? [];
  // A comparison is about what has changed.
  const sections = sectionsOf(report)
    .slice(0, report.changes ? 1 : undefined)
    .map(({ title, facts, rows }) => {
      const [header, ...body] = aligned(rows);
      const grid = header
        ? [header, '─'.repeat(Math.max(header.length, ...body.map(({ length }) => length))), ...body]
        : [];
      return [printable(title), ...[...aligned(facts), ...grid].map((line) => `  ${line}`)].join('\n');
    });
  return `${[warnings.join('\n'), ...sections].filter(Boolean).join('\n\n') || NOTHING}\n`;
}

function aligned(rows: string[][]): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = cells[0]?.map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  return cells.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
}

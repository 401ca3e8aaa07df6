import { rootCauseFrames } from '../../core/flink/stack-trace';
import { Problem } from '../../rehearsal/run/diagnosis';
import { FlowReport, RehearsalReport } from '../../rehearsal/run/report';

const MAX_RECORD_WIDTH = 100;
const MAX_LINE_WIDTH = 400;

export function rehearsalText(report: RehearsalReport, seconds: number): string {
  const { job, flink, kafka, flows, expectations, unusedRules, exception, problems, notes, passed } = report;
  const sections = [
    [`${job} on Flink ${flink} and Kafka ${kafka}`],
    flows.flatMap(flowLines),
    [
      report.checkpointCompleted ? 'A checkpoint completed.' : 'No checkpoint completed.',
      ...(unusedRules.length > 0
        ? ['Rules that were never used:', ...indented(unusedRules)]
        : ['Every rule was used.']),
      ...expectations.map(
        ({ topic, expected, actual }) =>
          `${topic} has ${records(actual)}, ${actual === expected ? 'as expected' : `and ${expected} ${expected === 1 ? 'was' : 'were'} expected`}.`,
      ),
      ...notes,
    ],
    exception ? ['The job failed:', ...indented(causesIn(exception))] : [],
    ...problems.map(problemLines),
    [`${passed ? 'Passed' : 'Failed'} in ${Math.round(seconds)} s.`],
  ];
  return `${sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.map(printable).join('\n'))
    .join('\n\n')}\n`;
}

function flowLines({ id, kind, topics, method, authenticated, records: count, first }: FlowReport): string[] {
  const isOpen = ['TLS', 'plaintext'].includes(method);
  const state = authenticated
    ? `${isOpen ? 'connected' : 'authenticated'} with ${method}`
    : `did not ${isOpen ? 'connect' : 'authenticate'}`;
  const moved = kind === 'source' ? `read ${records(count)} from` : `wrote ${records(count)} to`;
  const shown = first.map((record) => shortened(record ?? '(null)', MAX_RECORD_WIDTH));
  return [
    `${kind === 'source' ? 'Source' : 'Sink'} ${id} ${state}, and ${moved} ${topics.join(', ')}`,
    ...indented(shown),
  ];
}

function problemLines({ problem, fix, code }: Problem): string[] {
  return [problem, ...indented([fix, ...(code ? indented([code]) : [])])];
}

/** Each message in a trace, where the last was thrown, and the job's own line. Flink's own wrappers say nothing. */
function causesIn(trace: string): string[] {
  const lines = trace.trim().split('\n');
  const isFrame = (line: string): boolean => /^\s+(at |\.\.\. \d+ )/.test(line);
  const messages = lines.filter(
    (line) => !isFrame(line) && line.trim() !== '' && !/Recovery is suppressed|Global failure triggered/.test(line),
  );
  const { all, own } = rootCauseFrames(trace);
  const ownIndex = all.findIndex((frame) => frame === own);
  const frames = all.filter((_, index) => index < 3 || index === ownIndex);
  return [...messages.slice(-12), ...indented(frames)].map((line) => shortened(line, MAX_LINE_WIDTH));
}

function records(count: number): string {
  return `${count} record${count === 1 ? '' : 's'}`;
}

function indented(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function shortened(text: string, width: number): string {
  return text.length > width ? `${text.slice(0, width - 1)}…` : text;
}

/** A record could hold a terminal's escape sequences. */
function printable(line: string): string {
  return line.replace(/\t/g, ' ').replace(/\p{Cc}/gu, '\uFFFD');
}

import { shown } from '../../core/validation/errors';
import { appsIn, reviewOf } from '../changes/review';
import { FailedCheck } from '../errors/failed-check';
import { UsageError } from '../errors/usage-error';
import { html } from '../formats/html';
import { markdown } from '../formats/markdown';
import { table } from '../formats/table';
import { Output } from '../readers/model';
import { findOutputs, readOutput } from '../readers/read';
import { modelOf } from '../report/model';
import { Report, reportOf } from '../report/report';

const FORMATS = new Map<string, (report: Report, older?: Report) => string>([
  ['table', table],
  ['json', (report) => `${JSON.stringify(report, null, 2)}\n`],
  ['markdown', markdown],
  ['html', html],
]);

export interface ExplainOptions {
  readonly format?: string;
  readonly against?: string;
  readonly stack?: string[];
  readonly 'fail-on-warning'?: boolean;
}

export function explain(folder: string, options: ExplainOptions): string {
  const { format = 'table', against, stack = [], 'fail-on-warning': failsOnWarning } = options;
  if (failsOnWarning && against === undefined) throw new UsageError('--fail-on-warning needs --against OLDER.');
  const render = FORMATS.get(format);
  if (!render) throw new UsageError(`Format ${shown(format)} is not known. Use ${[...FORMATS.keys()].join(', ')}.`);
  const found = [folder, ...(against === undefined ? [] : [against])].map(findOutputs);
  const outputs = found.map(readOutput);
  const known = [...new Set(outputs.flatMap(({ stacks }) => stacks))];
  const unknown = stack.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new UsageError(`There is no stack ${shown(unknown)}. There are: ${known.map(shown).join(', ')}.`);

  const isChosen = (name: string): boolean => stack.length === 0 || stack.includes(name);
  const [output, older] = outputs.map((it): Output => ({
    ...it,
    accesses: it.accesses.filter((each) => isChosen(each.stack)),
  }));
  const accepted = new Map(output.accepted.map(({ id, reason }) => [id, reason]));
  const apps = older && appsIn(found[1], found[0]);
  const report = reportOf(output, older, apps && reviewOf(apps, accepted, isChosen));
  const model = format === 'json' && modelOf(output, (apps ?? appsIn([], found[0]))[1], isChosen);
  const text = render({ ...report, ...model }, older && reportOf(older));
  if (failsOnWarning && report.changes!.warnings.length > 0) throw new FailedCheck(text);
  return text;
}

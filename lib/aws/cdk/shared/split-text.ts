import { Token } from 'aws-cdk-lib';

/** For a `text` that holds a token: `Fn.select(index, Fn.split(separator, text))` for each step, but quicker to resolve. */
export function partOf(text: string, ...steps: [separator: string, index: number][]): string {
  const select = (whole: unknown, [separator, index]: [string, number]): unknown => ({
    'Fn::Select': [index, { 'Fn::Split': [separator, whole] }],
  });
  return Token.asString(steps.reduce(select, text));
}

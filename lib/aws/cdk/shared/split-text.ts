import { Token } from 'aws-cdk-lib';

/** What `Fn.select(index, Fn.split(separator, text))` gives for each step in turn, as one token, which is quicker to resolve. */
export function partOf(text: string, ...steps: [separator: string, index: number][]): string {
  const select = (whole: unknown, [separator, index]: [string, number]): unknown => ({
    'Fn::Select': [index, { 'Fn::Split': [separator, whole] }],
  });
  return Token.asString(steps.reduce(select, text));
}

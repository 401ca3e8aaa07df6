import { PlannedFlow, titleOf } from './plan';

export interface Problem {
  /** The source or sink at fault, as `Sink Out`. Where that cannot be told, it is `Sink A or Sink B`. */
  readonly client?: string;
  readonly problem: string;
  readonly fix: string;
  /** The line of CDK that would grant what was denied. */
  readonly code?: string;
  /** Where a thread of the job stands: its name, and then its frames. */
  readonly stack?: string[];
}

/** A problem with the flows that may have caused it. */
export interface Finding extends Problem {
  readonly suspects?: PlannedFlow[];
}

export function titlesOf(flows: PlannedFlow[]): string | undefined {
  return flows.map(titleOf).join(' or ') || undefined;
}

/** As a string literal of TypeScript. */
export function quoted(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`;
}

/**
 * The phases of a synthesis that follow the user's own calls, in their order. docs/architecture.md says what each is for.
 * Only CloudFormation needs `retain` and `fit`.
 */
export type Phase = 'connect' | 'complete' | 'retain' | 'fit' | 'check';

/**
 * Has a framework do work for a construct in a phase. An app can be synthesised twice, so the work has to be safe to
 * repeat. In `check`, it may return errors for the framework to report.
 */
export type During<Scope, Known extends Phase = Phase> = (
  phase: Known,
  construct: Scope,
  work: () => string[] | void,
) => void;

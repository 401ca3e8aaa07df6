export { explain } from './explain';
export type { ExplainedApp } from './explain';
export { rehearse, stopRehearsals } from './rehearse';
export type { InputRecord, OutputObject, OutputRecord, RehearseResult, RehearseOptions, SynthesisedApp } from './types';

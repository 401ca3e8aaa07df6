export const owner = { node: { path: 'Streams/Totals' } };

/** Seeded, so that a failure comes again. */
export const SEEDED = { seed: 20260101, numRuns: 300 };

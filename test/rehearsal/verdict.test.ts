import { flowGap, jobGap } from '../../lib/rehearsal/run/verdict';

const TOPIC = { name: 'orders', isUsed: true, given: 3, records: 3, first: [], hasReadAll: true };

function outcomeOf(reads: boolean, changes: object = {}, topicChanges: object = {}) {
  const seen = { hasClient: true, isAuthenticated: true, isClosed: false, topics: [{ ...TOPIC, ...topicChanges }] };
  const gap = flowGap({ flow: { reads }, ...seen, ...changes } as never);
  return gap ? (gap.isExcused ? 'not tested' : 'failed') : 'passed';
}

test.each<[string, object, object]>([
  ['passed', {}, {}],
  ['failed', { hasClient: false }, {}],
  ['failed', { isAuthenticated: false }, {}],
  ['failed', { unjudgedGroup: 'mine' }, {}],
  ['failed', {}, { isUsed: false }],
  ['failed', {}, { records: 2, hasReadAll: false }],
  ['failed', { isClosed: true }, { records: 0, hasReadAll: false }],
  ['not tested', {}, { given: 0, records: 0 }],
  ['not tested', {}, { hasReadAll: undefined }],
  ['not tested', { topics: [] }, {}],
])('a source is %s with %j and %j', (outcome, changes, topicChanges) => {
  expect(outcomeOf(true, changes, topicChanges)).toBe(outcome);
});

test.each<[string, object, object]>([
  ['passed', {}, {}],
  ['failed', { isAuthenticated: false }, {}],
  ['not tested', { hasClient: false, isAuthenticated: false }, { records: 0 }],
  ['not tested', {}, { records: 0 }],
])('a sink is %s with %j and %j', (outcome, changes, topicChanges) => {
  expect(outcomeOf(false, changes, topicChanges)).toBe(outcome);
});

test.each(['isRunning', 'isDrained', 'isCommitted'])('a job that has not finished fails without %s', (fact) => {
  const seen = { isRunning: true, hasFinished: false, isDrained: true, isCommitted: true };
  expect([jobGap(seen), jobGap({ ...seen, [fact]: false })?.isExcused]).toEqual([undefined, false]);
});

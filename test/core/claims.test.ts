import { Claims } from '../../lib/core/claims';
import { owner } from '../support/owner';

const other = { node: { path: 'Streams/Other' } };
let claims: Claims;
beforeEach(() => (claims = new Claims()));

test('a group belongs to one client, which may use it once for each topic', () => {
  claims.flow(owner, { topic: 'a', groupId: 'g' });
  claims.flow(owner, { topic: 'b', groupId: 'g' });
  expect(() => claims.flow(owner, { topic: 'a', groupId: 'g' })).toThrow("already used for topic 'a'");
  expect(() => claims.flow(other, { topic: 'c', groupId: 'g' })).toThrow('already used by Streams/Totals');
});

test.each(['totals', 'totals-eu', 'tot'])("the prefix %j clashes with 'totals'", (transactionalIdPrefix) => {
  claims.flow(owner, { topic: 'a', transactionalIdPrefix: 'totals' });
  claims.flow(owner, { topic: 'a', transactionalIdPrefix: 'orders' });
  expect(() => claims.flow(other, { topic: 'b', transactionalIdPrefix })).toThrow(
    "overlaps 'totals' of Streams/Totals",
  );
});

test("topics may not differ only in '.' and '_'", () => {
  claims.topic(owner, 'a.b');
  expect(() => claims.topic(other, 'a_b')).toThrow("'a_b' collides with 'a.b'");
  expect(() => claims.topic(other, 'a.b')).toThrow('already declared by Streams/Totals');
});

test('a principal is declared once', () => {
  claims.principal(owner, 'shop');
  expect(() => claims.principal(other, 'shop')).toThrow('the two would share their grants');
});

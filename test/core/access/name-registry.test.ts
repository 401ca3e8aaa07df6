import { NameRegistry } from '../../../lib/core/access/name-registry';
import { owner } from '../../support/owner';

const other = { node: { path: 'Streams/Other' } };
let claims: NameRegistry;
beforeEach(() => (claims = new NameRegistry()));

test('a group belongs to one client, which may use it once for each topic', () => {
  claims.addFlow(owner, { topic: 'a', groupId: 'g' });
  claims.addFlow(owner, { topic: 'b', groupId: 'g' });
  expect(() => claims.addFlow(owner, { topic: 'a', groupId: 'g' })).toThrow("already used for topic 'a'");
  expect(() => claims.addFlow(other, { topic: 'c', groupId: 'g' })).toThrow('already used by Streams/Totals');
});

test.each(['totals', 'totals-eu', 'tot'])("the prefix %j clashes with 'totals'", (transactionalIdPrefix) => {
  claims.addFlow(owner, { topic: 'a', transactionalIdPrefix: 'totals' });
  claims.addFlow(owner, { topic: 'a', transactionalIdPrefix: 'orders' });
  expect(() => claims.addFlow(other, { topic: 'b', transactionalIdPrefix })).toThrow(
    "overlaps 'totals' of Streams/Totals",
  );
});

test("topics may not differ only in '.' and '_'", () => {
  claims.addTopic(owner, 'a.b');
  expect(() => claims.addTopic(other, 'a_b')).toThrow("'a_b' collides with 'a.b'");
  expect(() => claims.addTopic(other, 'a.b')).toThrow('already declared by Streams/Totals');
});

test('a principal is declared once', () => {
  claims.addPrincipal(owner, 'shop');
  expect(() => claims.addPrincipal(other, 'shop')).toThrow('the two would share their grants');
});

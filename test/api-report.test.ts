import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const RELEASED = [
  'class Cluster',
  'Cluster: addTopic(name: string, options?: Options): Topic',
  'Cluster: publish(): void',
  'interface ICluster',
  'interface Options',
  'Options: name: string',
  'Options: partitions?: number',
];

// In a process of its own, since Jest loads no ES module.
function call(name: string, ...args: unknown[]) {
  const report = pathToFileURL(join(__dirname, '../scripts/api/report.mjs'));
  const program = `import('${report}').then(({ ${name} }) => console.log(JSON.stringify(${name}(...${JSON.stringify(args)}))))`;
  return JSON.parse(execFileSync(process.execPath, ['-e', program], { encoding: 'utf8' }));
}

function breaksAfter(removed: string | undefined, ...added: string[]) {
  return call('breaksOf', RELEASED, [...RELEASED.filter((line) => !removed || !line.includes(removed)), ...added]);
}

test.each([
  ['a method', undefined, ['Cluster: addUser(name: string): User']],
  ['a method that only the library implements', undefined, ['ICluster: addUser(name: string): User']],
  ['an optional prop', undefined, ['Options: config?: string']],
  ['an interface', undefined, ['interface Props', 'Props: vpc: Vpc']],
  ['optional parameters', 'publish', ['Cluster: publish(name?: string, ...tags: string[]): void']],
])('adding %s is no break', (_what, removed, added) => {
  expect(breaksAfter(removed, ...added)).toEqual([]);
});

test('a prop may become optional', () => {
  expect(
    breaksAfter('name: string', 'Options: name?: string', 'Cluster: addTopic(name: string, options?: Options): Topic'),
  ).toEqual([]);
});

test.each([
  ['a method is removed', 'publish', [], 'gone or changed: Cluster: publish(): void'],
  [
    'a parameter is required',
    'publish',
    ['Cluster: publish(name: string): void'],
    'gone or changed: Cluster: publish()',
  ],
  ['a type changes', 'partitions', ['Options: partitions?: string'], 'gone or changed: Options: partitions?: number'],
  ['a prop becomes required', 'partitions', ['Options: partitions: number'], 'gone or changed: Options: partitions?'],
  ['a required prop is added', undefined, ['Options: vpc: Vpc'], 'newly required: Options: vpc: Vpc'],
])('it is a break when %s', (_what, removed, added, message) => {
  expect(breaksAfter(removed, ...added)).toEqual([expect.stringContaining(message)]);
});

test('a member that a class has only through an interface is lost', () => {
  const type = (kind: string, name: string, properties: string[], parents = {}) => ({
    kind,
    name,
    fqn: name,
    properties: properties.map((each) => ({ name: each, type: { primitive: 'string' } })),
    ...parents,
  });
  const types = [
    type('interface', 'IReference', ['topicName']),
    type('interface', 'ITopic', ['cluster', 'arn'], { interfaces: ['IReference'] }),
    type('class', 'Base', ['arn']),
    type('class', 'Topic', ['cluster'], { base: 'Base', interfaces: ['ITopic'] }),
  ];
  expect(call('lostMembersOf', { types, visible: types })).toEqual(['Topic.topicName']);
});

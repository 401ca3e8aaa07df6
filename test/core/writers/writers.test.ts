import fc from 'fast-check';
import { KafkaShading } from 'secure-kafka-constructs';
import { formatRule, parseRule } from '../../../lib/core/access/access-rule';
import { stableName } from '../../../lib/core/naming/stable-name';
import { jaasConfig } from '../../../lib/core/writers/jaas-writer';
import { propertiesFile } from '../../../lib/core/writers/properties-writer';
import { SEEDED } from '../../support/owner';

const awkward = fc.string({ unit: fc.constantFrom(...'a \t\n\r\f\\"=:#!;é€😀u') });
const unescape = (text: string) =>
  text.replace(/\\(?:u(.{4})|(.))/gs, (_, hex, letter) =>
    hex ? String.fromCharCode(parseInt(hex, 16)) : ({ n: '\n', r: '\r', t: '\t', f: '\f' }[letter as 'n'] ?? letter),
  );

test('a JAAS option stays one quoted value', () => {
  expect(jaasConfig('Module', { password: 'a" admin="true' })).toBe('Module required password="a\\" admin=\\"true";');
  fc.assert(
    fc.property(awkward, (value) => {
      const [, quoted] = /^Module required option="((?:[^"\\\n\r]|\\.)*)";$/.exec(
        jaasConfig('Module', { option: value }),
      )!;
      expect(unescape(quoted)).toBe(value);
    }),
    SEEDED,
  );
});

test("an open `${` in a JAAS option cannot swallow a later option's token", () => {
  expect(jaasConfig('Module', { a: '${', b: '${dir:c:d}' })).toBe('Module required a="\\044{" b="${dir:c:d}";');
});

test('a property stays one line of ASCII, and reads back the same', () => {
  fc.assert(
    fc.property(awkward, awkward, (key, value) => {
      const text = propertiesFile({ [key]: value });
      const [, left, right] = /^((?:[^ =:#!\\]|\\.)*)= *(.*)\n$/.exec(text)!;
      expect(text).toMatch(/^[ -~]*\n$/);
      expect([unescape(left), unescape(right)]).toEqual([key, value]);
    }),
    SEEDED,
  );
});

test('a derived name is legal, short enough, and differs where only punctuation does', () => {
  expect(stableName(['Streams', 'Totals'], 64)).toMatch(/^Streams-Totals-[0-9a-f]{8}$/);
  expect(stableName(['a-b', 'c'], 64)).not.toBe(stableName(['a', 'b-c'], 64));
  fc.assert(
    fc.property(fc.array(fc.string()), (path) => /^[a-zA-Z0-9][a-zA-Z0-9-]{7,19}$/.test(stableName(path, 20))),
    SEEDED,
  );
});

test('a stored rule reads back, and one for every name is refused', () => {
  expect(formatRule(parseRule('Write TransactionalId Prefixed a-'))).toBe('Write TransactionalId Prefixed a-');
  expect(() => parseRule('Read Topic Literal *')).toThrow('not an access rule for one named resource');
});

test("shading moves Kafka's classes and no others", () => {
  expect(KafkaShading.of('my.shade.').className('org.apache.kafka.X')).toBe('my.shade.org.apache.kafka.X');
  expect(KafkaShading.FLINK_SQL_CONNECTOR.className('com.example.X')).toBe('com.example.X');
});

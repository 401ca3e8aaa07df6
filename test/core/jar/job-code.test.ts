import { relocate, textsOf } from '../../../lib/core/jar/class-file';
import { JobCode } from '../../../lib/core/jar/job-code';
import { classFile, connector, Files, jarFile, job, kafkaClient, PLAIN, SHADED, zip } from '../../support/jars';

const CDC = 'org/apache/flink/cdc/shaded/org/apache/kafka';
const read = (files: Files, inner?: string) =>
  JobCode.use(jarFile(files), inner, ({ jar, jarFile: found }) => ({ ...jar, found }));
const dotted = (folder?: string) => folder?.replaceAll('/', '.');

test.each<[string, Files, string | undefined]>([
  ['the plain connector', job(), PLAIN],
  ['the SQL connector', job(SHADED), SHADED],
  ['a package that is renamed and not only moved', job('com/acme/k'), 'com/acme/k'],
  ['the SQL connector beside a plain client', { ...kafkaClient(PLAIN), ...job(SHADED) }, SHADED],
  ["the plain connector beside a CDC connector's client", { ...kafkaClient(CDC), ...job() }, PLAIN],
  ["a connector with only another connector's client", { ...kafkaClient(CDC), ...connector(PLAIN) }, undefined],
  ['a client and no connector', { ...kafkaClient('a/b'), ...kafkaClient(PLAIN) }, PLAIN],
  ["a connector in the jar's lib folder", { 'lib/kafka.jar': zip(job(SHADED)) }, SHADED],
  ['no Kafka', { 'a.txt': '' }, undefined],
])("Kafka's package is found for %s", (_, files, expected) => {
  expect(read(files).kafkaPackage).toBe(dotted(expected));
});

test("the main class is the manifest's, and a multi-release jar's newer copy does not count", () => {
  const files = { ...job(PLAIN, 8), 'META-INF/versions/21/com/example/Job.class': classFile([], 21) };
  expect(read(files).mainClass).toMatchObject({ name: 'com.example.Job', javaVersion: 8 });

  const manifest = 'Main-Class: com.example.Job\nprogram-class: a.B\n';
  const chosen = read({ ...files, 'META-INF/MANIFEST.MF': manifest, 'a/B.class': classFile([], 17) });
  expect(chosen.mainClass).toMatchObject({ name: 'a.B', javaVersion: 17 });
});

describe("in a Python job's zip", () => {
  const files = { 'main.py': '', 'lib/a.jar': zip({ other: '' }), 'lib/b.jar': zip(job(SHADED)) };

  test('the jar is the named one, or else the one with Kafka', () => {
    expect(read(files, './lib/a.jar')).toMatchObject({ found: 'lib/a.jar', kafkaPackage: undefined });
    expect(read(files)).toMatchObject({ found: 'lib/b.jar', kafkaPackage: dotted(SHADED) });
  });

  test.each<[Files, string | undefined, string]>([
    [files, 'b.jar', "it has no 'b.jar', only 'lib/a.jar', 'lib/b.jar'"],
    [{ ...files, 'lib/a.jar': 'text' }, 'lib/a.jar', "its 'lib/a.jar' is not a zip file"],
    [{ ...files, 'lib/a.jar': zip(job()) }, undefined, "several jars with Kafka's client"],
    [{ 'main.py': '' }, undefined, "no jar with Kafka's client"],
  ])('a jar that cannot be found or read is named (%#)', (content, inner, message) => {
    expect(() => read(content, inner)).toThrow(message);
  });
});

test('relocation changes names, signatures and strings, and nothing else', () => {
  const texts = (kafka: string) => [
    `${kafka}/A`,
    `(L${kafka}/A;L${kafka}/B;)V`,
    `${dotted(kafka)}.A`,
    'org/apache/kafkaesque/é',
  ];
  const relocated = relocate(classFile(texts(PLAIN)), 'org.apache.kafka', dotted(SHADED)!);
  expect(textsOf(relocated)).toEqual(texts(SHADED));
  expect(relocated).toEqual(classFile(texts(SHADED)));
});

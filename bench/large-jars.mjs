// Makes the jars that the benchmark reads: 200 MB in 65,000 entries, as a fat jar of that size has.
import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';

const ENTRIES = 65_000;
const BYTES = 200e6;
const HEADER_BYTES = 220;

const classes = (...names) =>
  Object.fromEntries(names.map((name) => [`${name}.class`, Buffer.from('cafebabe00000037', 'hex')]));

const [folder] = process.argv.slice(2);
const lacking = classes(
  'org/apache/flink/connector/kafka/source/KafkaSource',
  'org/apache/kafka/clients/consumer/KafkaConsumer',
);
for (let index = 0; index < ENTRIES; index++) {
  const name = `com/example/library${index % 900}/internal/model/SomeGeneratedClass${index}.class`;
  lacking[name] = randomBytes(Math.round(BYTES / ENTRIES) - HEADER_BYTES);
}
const providers = classes('com/amazonaws/kafka/config/providers/SecretsManagerConfigProvider');
writeFileSync(join(folder, 'lacking.jar'), zipSync(lacking, { level: 0 }));
writeFileSync(join(folder, 'complete.jar'), zipSync({ ...lacking, ...providers }, { level: 0 }));

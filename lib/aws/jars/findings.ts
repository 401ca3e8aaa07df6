import { KAFKA_PACKAGE, KafkaShading } from '../../core/client-properties/shading';
import { shown } from '../../core/validation/errors';
import { isTooNew, Needs } from './completion';
import { CodeContents } from './contents';
import { LIBRARIES } from './libraries';

/** Something about a job's code that will keep it from running, and that adding a library does not mend. */
export interface Finding {
  readonly id: string;
  readonly message: string;
}

/** `runtime` is what runs the job, as a message names it. */
export function javaFindings({ mainClass, connector }: CodeContents, runtime: string, javaVersion?: number): Finding[] {
  const tooNew = [mainClass, connector].find((each) => each && isTooNew(each, javaVersion));
  if (!tooNew) return [];
  const fix =
    tooNew === mainClass
      ? `Compile the job with maven.compiler.release=${javaVersion}, or choose a runtime with a newer Java.`
      : "Use the connector's release for that version of Flink.";
  const message = `The class ${tooNew.name} is compiled for Java ${tooNew.javaVersion}, and ${runtime} runs Java ${javaVersion}, which cannot load it. ${fix}`;
  return [{ id: 'javaVersion', message }];
}

export function mainClassFindings({ mainClassWarning: message }: CodeContents): Finding[] {
  return message ? [{ id: 'mainClass', message }] : [];
}

/** For a job that uses Kafka. */
export function connectorFindings({ connector, kafkaPackage }: CodeContents): Finding[] {
  if (connector && kafkaPackage) return [];
  const message = connector
    ? 'The jar has the Kafka connector, and not the kafka-clients that the connector is built on. Package the job with all its dependencies, or use flink-sql-connector-kafka, which holds both.'
    : 'The jar has no Kafka connector, and the runtime has none of its own. Package flink-connector-kafka or flink-sql-connector-kafka into it, as with the Maven Shade plugin, and not in the scope "provided".';
  return [{ id: 'missingConnector', message }];
}

export function shadingFindings({ kafkaPackage }: CodeContents, given?: KafkaShading): Finding[] {
  const expected = given?.className(`${KAFKA_PACKAGE}.`).slice(0, -1);
  if (!kafkaPackage || expected === undefined || expected === kafkaPackage) return [];
  const message = `kafkaShading says that Kafka's classes are in ${shown(expected)}, and the jar's connector has them in ${shown(kafkaPackage)}. Leave kafkaShading out, so that it is read from the jar.`;
  return [{ id: 'kafkaShading', message }];
}

/** Of the classes that `configProviders` names, which are the user's to supply. */
export function providerFindings({ classes, kafkaPackage }: CodeContents, needs: Needs): Finding[] {
  const isUsers = (name: string): boolean =>
    classes.has(name) && !LIBRARIES.some((library) => library.classes.includes(name));
  return needs.classes.filter(isUsers).flatMap((name) => {
    const found = classes.get(name);
    if (!kafkaPackage || found?.fitsKafka) return [];
    const problem = found ? `is not built on the jar's Kafka client in ${shown(kafkaPackage)}` : 'is not in the jar';
    const message = `The config provider ${name} ${problem}. Leave configProviders out, so that the library's own are used.`;
    return [{ id: 'configProviders', message }];
  });
}

import { KafkaShading } from '../../core/client-properties/shading';
import { UnreadableArchive } from '../../core/jar/archive';
import { isDeferred } from '../../core/tokens/deferred';
import { shown } from '../../core/validation/errors';
import { readsWholeSecret, sharedFileName } from '../rules/client-properties/config-providers';
import { FlinkApplicationOptions } from '../rules/flink/application-options';
import { javaVersionOf } from '../rules/flink/runtime';
import { classesNamedIn, Completion } from './completion';
import { CodeContents, readContents } from './contents';
import {
  connectorFindings,
  Finding,
  javaFindings,
  mainClassFindings,
  providerFindings,
  shadingFindings,
} from './findings';

/** What a job asks of its code, once all its sources and sinks are known. */
export interface CodeUse {
  readonly groups: Record<string, string>[];
  readonly hasSourceOrSink: boolean;
}

/** An application's code on the machine that synthesises. */
export class LocalCode {
  private readonly contents: CodeContents | UnreadableArchive;

  /** `name` is the path as the user gave it. */
  constructor(
    private readonly name: string,
    path: string,
    private readonly options: FlinkApplicationOptions,
  ) {
    const { python, configProviders = {} } = options;
    const jarFile = python?.jarFile === undefined || isDeferred(python.jarFile) ? undefined : python.jarFile;
    const classes = Object.values<string>({ ...configProviders }).filter((each) => each && !isDeferred(each));
    this.contents = readContents(path, jarFile, classes);
  }

  public get shading(): KafkaShading | undefined {
    const { contents } = this;
    const kafkaPackage = contents instanceof UnreadableArchive ? undefined : contents.kafkaPackage;
    return kafkaPackage === undefined ? undefined : KafkaShading.relocatedTo(kafkaPackage);
  }

  /** There is a completion only if the code lacks something. */
  public judge({ groups, hasSourceOrSink }: CodeUse): { findings: Finding[]; completion?: Completion } {
    const { contents } = this;
    const { runtime, kafkaShading, python } = this.options;
    const needs = {
      classes: classesNamedIn(groups),
      javaVersion: javaVersionOf(runtime),
      sharesFileName: sharedFileName(groups) !== undefined,
      readsWholeSecret: readsWholeSecret(groups),
    };
    if (contents instanceof UnreadableArchive) {
      const message = `The code ${shown(this.name)} is uploaded unchecked, and with nothing added: ${contents.message}.`;
      return { findings: hasSourceOrSink ? [{ id: 'unreadableCode', message }] : [] };
    }
    const findings = [
      ...javaFindings(contents, runtime.name, needs.javaVersion),
      ...(python ? [] : mainClassFindings(contents)),
      ...(hasSourceOrSink ? [...connectorFindings(contents), ...shadingFindings(contents, kafkaShading)] : []),
      ...providerFindings(contents, needs),
    ];
    const completion = new Completion(contents, needs);
    return { findings, completion: completion.libraries.length > 0 ? completion : undefined };
  }
}

import { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { propertiesFile } from '../../../../lib/core/writers/properties-writer';
import { trustBrokers } from '../../../../lib/rehearsal/machine/certificates';
import { sleep } from '../../../../lib/rehearsal/machine/wait';
import { kill, Workspace } from '../../../../lib/rehearsal/machine/workspace';
import { clientsClasspath } from '../tools/software';
import { PATIENCE_SECONDS } from '../tools/wait';
import { ClientOptions } from './client';

const LOG_SETTINGS = {
  'log4j.rootLogger': 'WARN, out',
  'log4j.logger.org.apache.kafka.connect.util.TopicAdmin': 'DEBUG',
  'log4j.appender.out': 'org.apache.log4j.ConsoleAppender',
  'log4j.appender.out.layout': 'org.apache.log4j.PatternLayout',
  'log4j.appender.out.layout.ConversionPattern': '%p %m%n',
};
// The first line of an entry in the log, and its stack trace.
const ENTRY = /^(?=(?:DEBUG|INFO|WARN|ERROR) )/m;

// A worker that may not create a topic says so quietly, and fails a minute later for want of it.
const FATAL = /^(ERROR|DEBUG Not authorized to create topic)/;

/** A Kafka Streams application or a Connect worker, in a JVM of its own. */
export class KafkaApplication {
  private readonly process: ChildProcess;
  private log = '';

  constructor(workspace: Workspace, mainClass: string, properties: Record<string, string>, options: ClientOptions) {
    const folder = workspace.folder('application');
    writeFileSync(join(folder, 'log4j.properties'), propertiesFile(LOG_SETTINGS));
    writeFileSync(join(folder, 'own.properties'), propertiesFile(properties));
    const classpath = [folder, clientsClasspath(), options.jar].join(delimiter);
    const args = [...trustBrokers(), '-cp', classpath, mainClass, join(folder, 'own.properties')];
    this.process = workspace.java('application', args, { env: options.env, talk: 'lines' });
    this.process.stdout!.on('data', (text) => (this.log += text));
  }

  public get hasEnded(): boolean {
    return this.process.exitCode !== null;
  }

  /** What it has logged at these levels about the broker's refusals. */
  public refusals(levels = /^(WARN|ERROR)/): string[] {
    const isRefusal = /AuthorizationException|AUTHORIZATION_FAILED|Not authorized/;
    return this.log.split(ENTRY).filter((entry) => levels.test(entry) && isRefusal.test(entry));
  }

  /** Repeats `check` until it passes. Rejects once the application logs a refusal as an error, ends, or takes too long. */
  public async until(check: () => Promise<unknown>): Promise<void> {
    for (const deadline = Date.now() + PATIENCE_SECONDS * 1000; ; await sleep(200)) {
      const failure = await check().then(
        () => undefined,
        (error) => error,
      );
      const [refusal] = this.refusals(FATAL);
      if (refusal) throw new Error(`Refused: ${refusal}`);
      if (!failure) return;
      if (this.hasEnded || Date.now() > deadline) throw new Error(`${failure.message}\n${this.log.slice(-5000)}`);
    }
  }

  /** Lets it leave its group first, so that the next one need not wait. */
  public async stop(): Promise<void> {
    if (this.hasEnded) return;
    this.process.kill('SIGTERM');
    await Promise.race([once(this.process, 'exit'), sleep(4000)]);
    await kill(this.process);
  }
}

import { Construct } from 'constructs';
import { during } from '../../../cdktf-shared/phases';
import { warn } from '../../../cdktf-shared/warn';
import { KafkaShading } from '../../../core/client-properties/shading';
import { shown } from '../../../core/validation/errors';
import { Completion } from '../../jars/completion';
import { LocalCode } from '../../jars/local-code';
import { sharedFileNameWarning } from '../../rules/client-properties/config-providers';
import { FlinkApplicationOptions } from '../../rules/flink/application-options';
import { PropertyGroups } from '../../rules/flink/property-groups';
import { CodeAsset } from './code-asset';

/** Warns of what would keep a job's code from running. At synthesis, local code gets what it lacks. */
export class CodeCheck {
  private readonly local?: LocalCode;
  private hasSourceOrSink = false;

  constructor(
    private readonly job: Construct,
    private readonly options: FlinkApplicationOptions,
    private readonly groups: PropertyGroups,
    asset?: CodeAsset,
  ) {
    if (!asset) return;
    this.local = new LocalCode(asset.name, asset.path, options);
    this.check();
    during('complete', job, () => this.complete(asset));
  }

  public get shading(): KafkaShading | undefined {
    return this.local?.shading;
  }

  public onSourceOrSink(): void {
    this.hasSourceOrSink = true;
    this.check();
  }

  private check(): Completion | undefined {
    const { local, hasSourceOrSink } = this;
    const groups = this.groups.all;
    const { findings = [], completion } = local?.judge({ groups, hasSourceOrSink }) ?? {};
    findings.forEach(({ message }) => this.tell(message));
    if (!local || this.options.configProviders?.s3) this.tell(sharedFileNameWarning(groups));
    return completion;
  }

  // A warning where CDK refuses, since released programs with such a jar synthesise with no Maven.
  private complete(asset: CodeAsset): void {
    const completion = this.check();
    const failure = completion && asset.complete(completion);
    if (!failure) return;
    this.tell(
      `The code ${shown(asset.name)} lacks ${completion.titles}, or has a copy that the job cannot use, and is uploaded as it is. Run \`secure-kafka jar\` on it, and use what that writes. Synthesis could not complete it: ${failure}`,
    );
  }

  private tell(message?: string): void {
    if (message) warn(this.job, 'code', message);
  }
}

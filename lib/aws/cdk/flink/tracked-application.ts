import { CfnParameter, IResolveContext, Lazy, Reference, Tokenization } from 'aws-cdk-lib';
import * as flink from 'aws-cdk-lib/aws-kinesisanalyticsv2';
import { digest } from '../../../core/naming/stable-name';

const ENHANCED = 'ENHANCED_SNAPSHOTS';

/** The application's resource, which can tell when CloudFormation will update it, overrides and parameters included. */
export class TrackedApplication extends flink.CfnApplication {
  private readonly overrides: [string, unknown][] = [];

  public override addOverride(path: string, value: unknown): void {
    if (/^Properties(?!\.Tags)/.test(path)) this.overrides.push([path, value]);
    super.addOverride(path, value);
  }

  /** Text that changes whenever the job is to be restarted. `inputs` gives the texts that may hold a parameter. */
  public revision(inputs: () => string[]): string {
    const produce = (context: IResolveContext): string => {
      // That pass only looks for references, and finds those of the settings in the application itself.
      const settings = context.preparing ? '' : digest(this.settings(context));
      const overridden = this.overrides.map(([, value]) => value).filter((value) => typeof value === 'string');
      return [settings, ...parametersIn([...inputs(), ...overridden])].join(' ');
    };
    return Lazy.uncachedString({ produce });
  }

  /** Resolves to undefined unless the user has chosen enhanced snapshots, for which the library has no prop. */
  public snapshotMode(context: IResolveContext): string | undefined {
    const configuration = this.applicationConfiguration as flink.CfnApplication.ApplicationConfigurationProperty;
    const chosen = context.resolve([configuration?.applicationSnapshotConfiguration, this.overrides]);
    return JSON.stringify(chosen).includes(ENHANCED) ? ENHANCED : undefined;
  }

  private settings(context: IResolveContext): string {
    const { applicationConfiguration, runConfiguration, runtimeEnvironment, serviceExecutionRole, overrides } = this;
    return JSON.stringify(
      context.resolve([
        applicationConfiguration,
        runConfiguration,
        runtimeEnvironment,
        serviceExecutionRole,
        ...overrides,
      ]),
    );
  }
}

// Their values can change while the template stays the same.
function parametersIn(texts: string[]): string[] {
  const tokens = [...new Set(texts)].flatMap((text) => Tokenization.reverseString(text).tokens);
  const parameters = tokens
    .flatMap((token) => (Reference.isReference(token) && token.target instanceof CfnParameter ? [token.target] : []))
    .filter(({ type }) => !/List/.test(type));
  return [...new Set(parameters)]
    .sort((a, b) => (a.node.path < b.node.path ? -1 : 1))
    .map(({ value }) => String(value));
}

import { CfnOutput, CfnResource, IResolvable, Lazy, SecretValue, Stack, Token, Tokenization } from 'aws-cdk-lib';
import { Construct } from 'constructs';
import { childOf } from '../../../core/naming/child-constructs';
import { shown } from '../../../core/validation/errors';
import { refuseSecret } from '../../../core/validation/secret-checks';
import { PropertyGroups } from '../../rules/flink/property-groups';
import { idFor } from '../shared/construct-ids';
import { during } from '../shared/phases';

const SECRET_REFERENCE = /\{\{resolve:(secretsmanager|ssm-secure):/;

/** An application's property groups, kept free of the secrets that CloudFormation would resolve into them. */
export class RuntimeProperties extends PropertyGroups {
  /** The application's `environmentProperties`. */
  public readonly rendered: IResolvable;
  private isOutput = false;
  private isComplete = false;

  constructor(private readonly application: Construct) {
    super(application);
    this.rendered = Lazy.uncachedAny({
      produce: () => {
        const propertyGroups = this.sorted().map(([propertyGroupId, propertyMap]) => ({
          propertyGroupId,
          propertyMap,
        }));
        return propertyGroups.length > 0 ? { propertyGroups } : undefined;
      },
    });
    during('complete', application, () => {
      this.isComplete = true;
      this.addOutputs();
    });
    during('check', application, () => this.checkLateValues());
  }

  protected override put(id: string, properties: Record<string, string>): void {
    for (const [key, value] of Object.entries(properties ?? {})) {
      if (typeof value === 'string' && holdsSecretValue(value)) this.refuse(id, key);
    }
    super.put(id, properties);
    this.addOutputs();
  }

  /** Adds an output for each token in the groups, including those that are added later. */
  public output(): void {
    this.isOutput = true;
    this.addOutputs();
  }

  // Until the phase `complete`, a grant's properties can still be amended.
  private addOutputs(): void {
    if (!this.isOutput || !this.isComplete) return;
    const { application } = this;
    const values = this.sorted().flatMap(([, properties]) => Object.values(properties));
    for (const value of values.flatMap((each) => Tokenization.reverseString(each).tokens.map(String))) {
      childOf(
        application,
        idFor(application, ['Property', value]),
        (id) => new CfnOutput(application, id, { value: asOutput(value) }),
      );
    }
  }

  protected override namesSecret(token: string): boolean {
    const resolved = (value: string): string => JSON.stringify(Stack.of(this.application).resolve(value));
    // With the references to secrets taken out, an ARN or a name has only the functions that cut it up.
    const secrets = this.application.node.root.node.findAll().filter(isSecretResource);
    const whole = resolved(token) ?? '';
    const rest = secrets.reduce((text, { ref }) => text.replaceAll(resolved(ref), ''), whole);
    return rest !== whole && !/"Ref"|"Fn::(?!Join|Select|Split)|"[^",:[\]{}]{2,}"[,\]]/.test(rest);
  }

  // An unwrapped or lazy secret shows only once it is resolved.
  private checkLateValues(): void {
    const stack = Stack.of(this.application);
    for (const [id, properties] of this.sorted()) {
      for (const [key, value] of Object.entries(properties)) {
        if (Token.isUnresolved(value) && SECRET_REFERENCE.test(JSON.stringify(stack.resolve(value))))
          this.refuse(id, key);
      }
    }
  }

  private refuse(id: string, key: string): never {
    return refuseSecret(this.application, `${shown(key)} in property group ${shown(id)}`, 'a SecretValue');
  }
}

/** CloudFormation has failed on an output that is a bare `Fn::GetStackOutput`, and takes one inside a join. */
function asOutput(value: string): string {
  // `Fn.join` would drop a join that changes nothing. Which references are weak is known only at synthesis.
  const postProcess = (resolved?: Record<string, unknown>): unknown =>
    resolved?.['Fn::GetStackOutput'] ? { 'Fn::Join': ['', [resolved, '']] } : resolved;
  const output: IResolvable = {
    creationStack: [],
    resolve: (context) => {
      context.registerPostProcessor({ postProcess });
      return value;
    },
  };
  return Token.asString(output);
}

function isSecretResource(construct: Construct): construct is CfnResource {
  return CfnResource.isCfnResource(construct) && construct.cfnResourceType.startsWith('AWS::SecretsManager::Secret');
}

function holdsSecretValue(value: string): boolean {
  return SECRET_REFERENCE.test(value) || Tokenization.reverseString(value).tokens.some(SecretValue.isSecretValue);
}

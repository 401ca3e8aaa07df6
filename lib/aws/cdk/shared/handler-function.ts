import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CustomResource, Duration, RemovalPolicy } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as lambda from 'aws-cdk-lib/aws-lambda';
import * as logs from 'aws-cdk-lib/aws-logs';
import { Construct, IDependable } from 'constructs';
import { invokeFunction, LAMBDA_JOIN_VPC, LAMBDA_SERVICE, writeFunctionLogs } from '../../rules/iam/handler-statements';
import { Statement } from '../../rules/iam/statements';
import { LOG_RETENTION_DAYS } from '../../rules/resources/common-settings';
import {
  HANDLER_BUNDLES,
  HANDLER_ENTRY,
  HANDLER_MEMORY_MB,
  HANDLER_RUNTIME,
  HANDLER_SECONDS,
} from '../../rules/resources/handler-settings';
import { acknowledge, acknowledgeWildcards } from './cdk-nag';
import { admitLogsToKey, HandlerOptions, placeHandler } from './handler-options';
import { attachPolicy, documentOf } from './policy';

const RUNTIME = new lambda.Runtime(HANDLER_RUNTIME, lambda.RuntimeFamily.NODEJS);

export interface HandlerFunctionProps
  extends HandlerOptions, Pick<lambda.FunctionOptions, 'description' | 'environment'> {
  readonly bundle: 'kafka-admin' | 'msk-resources' | 'flink-runner';
  readonly statements: readonly Statement[];
}

/** One of the library's own Lambda functions, with its role and its log group. */
export class HandlerFunction extends Construct {
  public readonly role: iam.IRole;
  public readonly functionArn: string;

  constructor(
    scope: Construct,
    id: string,
    { bundle, statements, role, logEncryptionKey, ...options }: HandlerFunctionProps,
    timeout: Duration,
  ) {
    super(scope, id);
    const logGroup = new logs.LogGroup(this, 'Logs', {
      retention: LOG_RETENTION_DAYS,
      removalPolicy: RemovalPolicy.DESTROY,
      encryptionKey: logEncryptionKey,
    });
    if (logEncryptionKey) admitLogsToKey(this, logEncryptionKey);
    const permissions = [
      writeFunctionLogs(logGroup.logGroupArn),
      ...(options.vpc ? [LAMBDA_JOIN_VPC] : []),
      ...statements,
    ];
    this.role =
      role ??
      new iam.Role(this, 'Role', {
        assumedBy: new iam.ServicePrincipal(LAMBDA_SERVICE),
        inlinePolicies: { Handler: documentOf(permissions) },
      });
    const handler = new lambda.Function(this, 'Function', {
      ...options,
      ...(options.vpc ? { allowPublicSubnet: true } : {}),
      code: codeOf(this, bundle),
      handler: HANDLER_ENTRY,
      runtime: RUNTIME,
      memorySize: HANDLER_MEMORY_MB,
      role: this.role,
      logGroup,
      timeout,
    });
    acknowledge(handler, 'L1', `The function is tested on ${HANDLER_RUNTIME}, and the library's releases move it on.`);
    // Lambda tries the role on the VPC as it creates the function.
    const holder = role ? attachPolicy(this, 'Policy', role, permissions) : this.role;
    if (role) handler.node.addDependency(holder);
    // A property injector may have put the function into a VPC.
    if (handler.isBoundToVpc && !options.vpc) {
      handler.node.addDependency(attachPolicy(this, 'JoinVpc', this.role, [LAMBDA_JOIN_VPC]));
    }
    acknowledgeWildcards(holder, permissions, {
      'kafka-cluster': "The cluster's topics and groups are declared in other stacks too.",
    });
    this.functionArn = handler.functionArn;
  }
}

/** The build has hashed each bundle, so that no synthesis has to. CDK would leave its salt out of such a hash. */
function codeOf(scope: Construct, bundle: string): lambda.Code {
  const hash = readFileSync(join(HANDLER_BUNDLES, `${bundle}.sha256`), 'utf8');
  const salt = scope.node.tryGetContext('@aws-cdk/core:assetHashSalt') ?? '';
  return lambda.Code.fromAsset(join(HANDLER_BUNDLES, `${bundle}.zip`), { assetHash: hash + salt });
}

/** A function that answers for custom resources. */
export interface Provider {
  readonly functionArn: string;
  readonly role: iam.IRole;
  /** What has to exist for as long as it is called. */
  readonly needs: IDependable[];
}

export class ProviderFunction extends HandlerFunction implements Provider {
  public readonly needs: IDependable[];

  constructor(scope: Construct, id: string, props: HandlerFunctionProps) {
    super(scope, id, { ...props, ...placeHandler(scope, id, props) }, Duration.seconds(HANDLER_SECONDS.provider));
    // It invokes itself to wait past Lambda's time limit. Inside the role, this permission would be a cycle.
    this.needs = [attachPolicy(this, 'Continue', this.role, [invokeFunction(this.functionArn)])];
  }
}

export function providedResource(
  scope: Construct,
  id: string,
  provider: Provider,
  resourceType: string,
  properties: Record<string, unknown>,
): CustomResource {
  const resource = new CustomResource(scope, id, { serviceToken: provider.functionArn, resourceType, properties });
  resource.node.addDependency(...provider.needs);
  return resource;
}

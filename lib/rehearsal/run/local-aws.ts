import { randomBytes } from 'node:crypto';
import { AwsError, Gateway, jsonCall, Operation } from '../aws/gateway';
import { allows, RequestContext } from '../aws/policies';
import { arnIn, JobPlan } from './plan';
import { Stores } from './stores';

export interface AwsDenial {
  readonly action: string;
  readonly resource: string;
}

/** AWS on loopback, as far as config providers use it. It allows only what the job's role may do. */
export class LocalAws {
  public readonly denials = new Map<string, AwsDenial>();
  /** The services that the job called, and that nothing stands in for. */
  public readonly unserved = new Set<string>();
  public readonly gateway: Gateway<{ accessKey: string }>;
  private readonly session = { accessKey: `ASIA${randomBytes(8).toString('hex').toUpperCase()}` };

  constructor(
    private readonly plan: JobPlan,
    private readonly stores: Stores,
  ) {
    const admit = (accessKey: string, service: string): { accessKey: string } => {
      if (!this.isJob(accessKey))
        throw new AwsError('UnrecognizedClientException', 'The access key is not known.', 403);
      if (!this.gateway.services.has(service)) this.unserved.add(service);
      return this.session;
    };
    this.gateway = new Gateway(
      { admit, check: (_, action, resource) => this.check(action, resource) },
      plan.place.region,
    );
    this.gateway.services
      .set('secretsmanager', (request) => this.secret(jsonCall(request)))
      .set('ssm', (request) => this.parameter(jsonCall(request)))
      .set('s3', ({ method, url }) => this.object(method, decodeURIComponent(url.pathname.slice(1))));
  }

  public get environment(): Record<string, string> {
    return this.gateway.environment(this.session);
  }

  public isJob(accessKey: string): boolean {
    return accessKey === this.session.accessKey;
  }

  /** Undefined if the role's policies are not known. */
  public allows(action: string, resource: string, context?: RequestContext): boolean | undefined {
    const { statements, place } = this.plan;
    const always = {
      'aws:SecureTransport': 'true',
      'aws:RequestedRegion': place.region,
      'aws:PrincipalAccount': place.account,
    };
    return statements.length > 0 ? allows(statements, action, resource, { ...always, ...context }) : undefined;
  }

  public deny(action: string, resource: string): void {
    this.denials.set(`${action} ${resource}`, { action, resource });
  }

  private check(action: string, resource: string, context?: RequestContext): void {
    if (this.allows(action, resource, context) !== false) return;
    this.deny(action, resource);
    throw new AwsError('AccessDeniedException', `The job's role may not perform ${action} on ${resource}`, 403);
  }

  private secret({ name: call, input: { SecretId } }: ReturnType<typeof jsonCall>): Operation {
    if (call !== 'GetSecretValue') return this.refuse('secretsmanager', call);
    const { place, secrets } = this.plan;
    const declared = secrets.find(({ name, arn }) => [name, arn, arn.slice(0, -7)].includes(SecretId));
    const Name = declared?.name ?? SecretId.replace(/^arn:.*?:secret:(.*?)(-[a-zA-Z0-9]{6})?$/, '$1');
    const ARN = declared?.arn ?? this.secretArnOf(SecretId, Name);
    const run = (): object => {
      const context = {
        'kms:ViaService': `secretsmanager.${place.region}.amazonaws.com`,
        'kms:EncryptionContext:SecretARN': ARN,
      };
      // Only a secret of the library's own leaves its key to the role's policy. CDK writes others' into that of the key.
      if (declared?.keyArn && Name.startsWith('AmazonMSK_')) this.check('kms:Decrypt', declared.keyArn, context);
      return { ARN, Name, SecretString: String(this.stores.read('secret', Name)), VersionStages: ['AWSCURRENT'] };
    };
    return { action: `secretsmanager:${call}`, resource: ARN, run };
  }

  /** A secret that exists already has the ending that a policy gives it. */
  private secretArnOf(id: string, name: string): string {
    const named = this.plan.statements.flatMap(({ Resource = [] }) => Resource);
    const known = named.find((arn) => arn.slice(0, -7).endsWith(`:secret:${name}`) && !/[*?]/.test(arn));
    const start = id.startsWith('arn:')
      ? id.slice(0, id.indexOf(':secret:'))
      : arnIn(this.plan.place, 'secretsmanager', '').slice(0, -1);
    return known ?? `${start}:secret:${name}-AbCdEf`;
  }

  private parameter({ name: call, input: { Name } }: ReturnType<typeof jsonCall>): Operation {
    if (call !== 'GetParameter') return this.refuse('ssm', call);
    const resource = Name.startsWith('arn:')
      ? Name
      : arnIn(this.plan.place, 'ssm', `parameter/${Name.replace(/^\//, '')}`);
    const run = (): object => ({
      Parameter: { Name, Type: 'String', Value: String(this.stores.read('parameter', Name)) },
    });
    return { action: 'ssm:GetParameter', resource, run };
  }

  private object(method: string, location: string): Operation {
    if (method !== 'GET') return this.refuse('s3', method);
    const run = (): Response => new Response(new Uint8Array(Buffer.from(this.stores.read('object', location))));
    return { action: 's3:GetObject', resource: `arn:${this.plan.place.partition}:s3:::${location}`, run };
  }

  private refuse(service: string, call: string): never {
    this.unserved.add(`${service}:${call}`);
    throw new AwsError('NotImplemented', `Nothing stands in for ${service}:${call} here.`);
  }
}

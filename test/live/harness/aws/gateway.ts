import { once } from 'node:events';
import { createServer, IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { AwsError, REGION } from './account';
import { Iam, Session } from './iam';
import { Network } from './network';

export interface HttpRequest {
  readonly method: string;
  readonly url: URL;
  readonly headers: IncomingHttpHeaders;
  readonly body: Buffer;
}

export interface ApiRequest extends HttpRequest {
  readonly session: Session;
}

export interface Operation {
  /** As IAM names it, such as `kafka:ListScramSecrets`. */
  readonly action: string;
  /** Absent if `run` makes its own checks. */
  readonly resource?: string;
  /** Anything but a `Response` is sent as JSON. */
  run(): unknown;
}

export type Service = (request: ApiRequest) => Operation;

/** The one endpoint of every AWS API. Each call has to pass the templates' network and IAM policies. */
export class Gateway {
  /** Runs before each call that is let through. A test throws an `AwsError` from here to play a fault. */
  public beforeCall?: (action: string, request: ApiRequest) => void | Promise<void>;
  public readonly services = new Map<string, Service>();
  /** For calls that are not signed, by the first segment of their path. */
  public readonly hooks = new Map<string, (request: HttpRequest) => Response | Promise<Response>>();
  private readonly server = createServer(async (request, reply) => {
    const response = await this.answer(request).catch(errorResponse);
    const body = Buffer.from(await response.arrayBuffer());
    const headers = [...response.headers].filter(([name]) => !/^(transfer-encoding|connection)$/.test(name));
    reply.writeHead(response.status, Object.fromEntries(headers)).end(body);
  });

  constructor(
    private readonly iam: Iam,
    private readonly network: Network,
  ) {}

  public get url(): string {
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  public async start(): Promise<void> {
    this.server.keepAliveTimeout = 0;
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
  }

  public stop(): void {
    this.server.close().closeAllConnections();
  }

  /** The environment of a process that runs as this session. */
  public environment(session: Session): Record<string, string> {
    return {
      AWS_ENDPOINT_URL: this.url,
      AWS_REGION: REGION,
      AWS_ACCESS_KEY_ID: session.accessKey,
      AWS_SECRET_ACCESS_KEY: 'testing',
      AWS_SESSION_TOKEN: 'testing',
    };
  }

  private async answer(incoming: IncomingMessage): Promise<Response> {
    const { method = 'GET', headers } = incoming;
    const request = { method, headers, url: new URL(incoming.url!, this.url), body: await buffer(incoming) };
    const [, accessKey, name] = /Credential=(\w+)\/\d+\/[\w-]+\/([\w-]+)/.exec(headers.authorization ?? '') ?? [];
    if (!accessKey) return this.hooks.get(request.url.pathname.split('/')[1])!(request);

    const session = this.iam.session(accessKey);
    if (session.placement && !this.network.reachesService(session.placement, name)) {
      throw new AwsError('NoRoute', `The caller's subnets and security groups have no path to ${name}.`);
    }
    const service = this.services.get(name);
    if (!service) throw new AwsError('NotImplemented', `The harness has no ${name}.`);
    const operation = service({ ...request, session });
    if (operation.resource) this.iam.check(session, operation.action, operation.resource);
    await this.beforeCall?.(operation.action, { ...request, session });
    const result = await operation.run();
    return result instanceof Response ? result : Response.json(result ?? {});
  }
}

/** The operation and the input of a call in one of AWS's JSON protocols. */
export function jsonCall({ headers, body }: HttpRequest): { name: string; input: any } {
  return { name: String(headers['x-amz-target']).split('.')[1], input: JSON.parse(body.toString()) };
}

/** A reply in AWS's query protocol. */
export function xmlResult(action: string, content: string): Response {
  return new Response(`<${action}Response><${action}Result>${content}</${action}Result></${action}Response>`);
}

function errorResponse(error: Error): Response {
  const { code, status } = error instanceof AwsError ? error : { code: 'HarnessError', status: 400 };
  const message = error instanceof AwsError ? error.message : error.stack;
  return Response.json({ __type: code, message }, { status, headers: { 'x-amzn-errortype': code } });
}

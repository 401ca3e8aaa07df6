import { HttpRequest } from '../../../../lib/rehearsal/aws/gateway';
import { freePort } from '../../../../lib/rehearsal/machine/ports';
import { Workspace } from '../../../../lib/rehearsal/machine/workspace';
import { motoServer } from '../tools/software';
import { eventually } from '../tools/wait';
import { REGION } from './account';

const TARGETS = { secretsmanager: 'secretsmanager', ssm: 'AmazonSSM', kms: 'TrentService' };

/** Secrets Manager, KMS, SSM and S3, reached with no check of rights. */
export class Moto {
  public static async start(workspace: Workspace): Promise<Moto> {
    const port = await freePort();
    workspace.start('moto', motoServer(), ['--host', '127.0.0.1', '--port', String(port)]);
    const moto = new Moto(`http://127.0.0.1:${port}`);
    await eventually(() => moto.call('kms', 'ListKeys', {}));
    return moto;
  }

  private constructor(public readonly url: string) {}

  public async call(service: keyof typeof TARGETS, operation: string, input: object): Promise<any> {
    const headers = {
      'x-amz-target': `${TARGETS[service]}.${operation}`,
      'content-type': 'application/x-amz-json-1.1',
    };
    const reply = await this.send(service, 'POST', '/', JSON.stringify(input), headers);
    return JSON.parse((await reply.text()) || '{}');
  }

  private lastPut: Promise<unknown> = Promise.resolve();

  public async createBucket(name: string): Promise<void> {
    const place = `<LocationConstraint>${REGION}</LocationConstraint>`;
    await this.send('s3', 'PUT', `/${name}`, `<CreateBucketConfiguration>${place}</CreateBucketConfiguration>`);
  }

  public async putObject(bucket: string, key: string, content: Buffer | string): Promise<void> {
    // moto fails if two requests write one key at once, as two stacks with the same asset do.
    const put = this.lastPut.then(() => this.send('s3', 'PUT', `/${bucket}/${key}`, content));
    this.lastPut = put.catch(() => undefined);
    await put;
  }

  public async getObject(bucket: string, key: string): Promise<Buffer> {
    return Buffer.from(await (await this.send('s3', 'GET', `/${bucket}/${key}`)).arrayBuffer());
  }

  public forward({ method, url, headers, body }: HttpRequest): Promise<Response> {
    const kept = Object.entries(headers).filter(([name]) =>
      /^(authorization|content-(type|encoding)|x-amz-.*)$/.test(name),
    );
    return fetch(this.url + url.pathname + url.search, {
      method,
      headers: kept as [string, string][],
      body: body.length > 0 ? new Uint8Array(body) : undefined,
    });
  }

  private async send(service: string, method: string, path: string, body?: any, headers = {}): Promise<Response> {
    // moto reads the service and the region from the signature's scope.
    const authorization = `AWS4-HMAC-SHA256 Credential=testing/20260101/${REGION}/${service}/aws4_request`;
    const all = { authorization, 'content-type': 'application/octet-stream', ...headers };
    const reply = await fetch(this.url + path, { method, body, headers: all });
    if (!reply.ok) throw new Error(`${service} refused ${method} ${path}: ${await reply.text()}`);
    return reply;
  }
}

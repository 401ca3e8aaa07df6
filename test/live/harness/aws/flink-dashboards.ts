import { randomUUID } from 'node:crypto';
import { AwsError, HttpRequest } from '../../../../lib/rehearsal/aws/gateway';
import { FlinkApplication } from './flink-application';
import { Gateway } from './gateway';
import { RunnerClock } from './runner-clock';

/** Trades a presigned URL for a cookie, and serves the real Flink's REST API, read-only, to whoever has that. */
export class FlinkDashboards {
  private readonly tokens = new Map<string, FlinkApplication>();
  private readonly sessions = new Map<string, FlinkApplication>();

  constructor(
    private readonly gateway: Gateway,
    private readonly clock: RunnerClock,
  ) {
    gateway.hooks.set('flinkdashboard', (request) => this.answer(request));
  }

  public presign(application: FlinkApplication): string {
    if (application.status !== 'RUNNING') throw new AwsError('ResourceInUseException', 'It is not running.');
    const token = randomUUID();
    this.tokens.set(token, application);
    return `${this.gateway.url}/flinkdashboard/?authToken=${token}`;
  }

  private async answer({ method, url, headers }: HttpRequest): Promise<Response> {
    const token = url.searchParams.get('authToken') ?? '';
    if (this.tokens.has(token)) {
      const cookie = `session=${randomUUID()}`;
      this.sessions.set(cookie, this.tokens.get(token)!);
      this.tokens.delete(token);
      const redirect = { location: '/flinkdashboard/', 'set-cookie': `${cookie}; Path=/; HttpOnly` };
      return new Response(null, { status: 302, headers: redirect });
    }
    const application = this.sessions.get(headers.cookie ?? '');
    if (!application || method !== 'GET') return new Response(null, { status: 403 });
    const path = url.pathname.slice('/flinkdashboard/'.length);
    if (path === '') return new Response('<html></html>');
    if (!application.restUrl) return new Response(null, { status: 503 });
    if (path === 'jobs/overview') this.clock.onLook(application);
    const reply = await fetch(`${application.restUrl}/${path}${url.search}`);
    return new Response(await reply.text(), { status: reply.status });
  }
}

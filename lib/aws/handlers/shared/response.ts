import { Attributes } from './resource';
import { sleep } from './time';

export interface RequestAddress {
  readonly ResponseURL: string;
  readonly StackId: string;
  readonly RequestId: string;
  readonly LogicalResourceId: string;
}

export interface Outcome {
  readonly Status: 'SUCCESS' | 'FAILED';
  readonly PhysicalResourceId: string;
  readonly Reason?: string;
  readonly Data?: Attributes;
}

const MAX_RESPONSE_BYTES = 4096;
const ATTEMPTS = 5;

/** Tells CloudFormation the outcome. It waits for an hour if this does not arrive. */
export async function respond(request: RequestAddress, outcome: Outcome): Promise<void> {
  const { StackId, RequestId, LogicalResourceId } = request;
  const encode = (Reason?: string): Buffer =>
    Buffer.from(JSON.stringify({ ...outcome, Reason, StackId, RequestId, LogicalResourceId }));
  let reason = outcome.Reason;
  while (reason && encode(reason).length > MAX_RESPONSE_BYTES) reason = shortened(reason);

  for (let attempt = 1; ; attempt++) {
    // Bytes, so that no content type is sent: the URL is signed without one.
    const problem = await fetch(request.ResponseURL, {
      method: 'PUT',
      body: encode(reason),
      signal: AbortSignal.timeout(8_000),
    }).then(
      (response) => (response.ok ? undefined : `HTTP ${response.status}`),
      (error: Error) => error.name,
    );
    if (!problem) return;
    if (attempt === ATTEMPTS) throw new Error(`Could not answer CloudFormation: ${problem}`);
    await sleep(attempt * 1000);
  }
}

// Cuts from the middle, since a Java stack trace has its root cause at the end.
function shortened(reason: string): string {
  const kept = Math.floor(reason.length * 0.4);
  return kept < 10 ? '' : `${reason.slice(0, kept)} … ${reason.slice(-kept)}`;
}

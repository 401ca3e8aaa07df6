/** Thrown by a step that should be tried again. When patience runs out, the message becomes the reason for failing. */
export class NotYet extends Error {
  constructor(
    message: string,
    public readonly patienceMinutes: number,
  ) {
    super(message);
  }
}

export const PATIENCE = {
  /** A new role, policy or secret takes moments to be seen everywhere. */
  propagation: 2,
  /** Throttling, a network fault, a broker that restarts. */
  outage: 15,
  /** All that CloudFormation's hour for a custom resource allows. */
  full: 55,
};

interface SdkError extends Error {
  readonly code?: string;
  readonly $metadata?: { readonly httpStatusCode?: number };
}

/** Recognises the errors of AWS calls that pass by themselves. */
export function asNotYet(thrown: unknown): NotYet | undefined {
  if (thrown instanceof NotYet) return thrown;
  const { name, code, message, $metadata } = thrown as SdkError;
  const status = $metadata?.httpStatusCode ?? 0;
  const busy = /Throttl|TooManyRequests|Timeout|ConcurrentModification|ResourceInUse|ResourceNotReady|Conflict/;
  if (status === 429 || status >= 500 || busy.test(name) || /^E[A-Z_]+$/.test(code ?? '')) {
    return new NotYet(`${name}: ${message}`, PATIENCE.outage);
  }
  if (status === 403 || /AccessDenied/.test(name)) return new NotYet(`${name}: ${message}`, PATIENCE.propagation);
  return undefined;
}

/** The result of a call, or undefined if what it asks about does not exist. */
export async function unlessMissing<T>(call: Promise<T>): Promise<T | undefined> {
  try {
    return await call;
  } catch (error) {
    if (/NotFound(Exception)?$/.test((error as Error).name)) return undefined;
    throw error;
  }
}

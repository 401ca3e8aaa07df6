import { AdminReply } from '../shared/admin-request';
import { NotYet, PATIENCE } from '../shared/not-yet';

interface ClientError extends Error {
  readonly code?: string;
  /** Kafka's name for an error that a broker returned. */
  readonly apiId?: string;
  readonly serverErrorMessage?: string | null;
  readonly canRetry?: boolean;
  readonly errors?: ClientError[];
}

/** Ignores one of Kafka's errors, for a call whose aim that error shows to be met. */
export function ignoring(apiId: string): (error: Error) => void {
  return (error) => {
    if (!causes(error).some((cause) => cause.apiId === apiId)) throw error;
  };
}

export function toReply(error: Error): AdminReply {
  if (error instanceof NotYet) return { problem: error.message, patienceMinutes: error.patienceMinutes };
  const all = causes(error);
  const problem = [...new Set(all.map((cause) => cause.serverErrorMessage || cause.message))].join(' ');
  return { problem, patienceMinutes: patienceFor(all) };
}

function patienceFor(errors: ClientError[]): number | undefined {
  const fromBroker = errors.filter((error) => error.apiId);
  // With a broker down, a legal replication factor is refused too.
  const passing = /AUTHORIZATION_FAILED|AUTHENTICATION_FAILED|INVALID_REPLICATION_FACTOR/;
  if (fromBroker.some((error) => passing.test(error.apiId!))) return PATIENCE.propagation;
  if (fromBroker.some((error) => !error.canRetry)) return undefined;
  return errors.some((error) => error.code) ? PATIENCE.outage : undefined;
}

// The client wraps what a broker said in several layers.
function causes(error: ClientError): ClientError[] {
  const inner = [...(error.errors ?? []), error.cause].filter((cause) => cause && typeof cause === 'object');
  return [error, ...(inner as ClientError[]).flatMap(causes)];
}

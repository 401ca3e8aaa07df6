import { invokeLater, isRollingBack } from './aws';
import { asNotYet, NotYet, PATIENCE } from './not-yet';
import { Attributes, Change, Memo, Resource } from './resource';
import { Outcome, RequestAddress, respond } from './response';
import { sleep, within } from './time';

interface ResourceEvent extends RequestAddress {
  readonly RequestType: Change<never>['type'];
  readonly ResourceType: string;
  readonly PhysicalResourceId?: string;
  readonly ResourceProperties: never;
  readonly OldResourceProperties?: never;
  /** Ours: present when an invocation that ran out of time hands the request on. */
  readonly Progress?: Progress;
}

interface Progress {
  readonly startedAt: number;
  readonly memo: Memo;
  waiting?: { readonly since: number; readonly patienceMinutes: number };
}

interface LambdaContext {
  readonly invokedFunctionArn: string;
  getRemainingTimeInMillis(): number;
}

export type Handler = (event: ResourceEvent, context: LambdaContext) => Promise<void>;

/** The physical id of a Create that failed before it changed anything. */
const NOTHING_CREATED = 'nothing-created';
const MINUTE = 60_000;
const STEP_LIMIT = 3 * MINUTE;
const HAND_OVER_MARGIN = STEP_LIMIT + 2 * MINUTE;

/** A Lambda handler for these types of custom resource. It always answers, and can wait past Lambda's 15 minutes. */
export function provide(resources: Record<string, Resource<never>>): Handler {
  return async (event, context) => {
    const progress = event.Progress ?? { startedAt: Date.now(), memo: {} };
    const resource = resources[event.ResourceType];
    let outcome: Outcome;
    try {
      if (!resource) throw new Error(`This function does not provide ${event.ResourceType}.`);
      const Data = await settle(resource, event, progress, context);
      if (!Data) return await invokeLater(context.invokedFunctionArn, { ...event, Progress: progress });
      const PhysicalResourceId =
        event.RequestType === 'Delete' ? event.PhysicalResourceId! : resource.physicalId(event.ResourceProperties);
      outcome = { Status: 'SUCCESS', PhysicalResourceId, Data };
    } catch (error) {
      const created = progress.memo.needsCleanUp ? resource.physicalId(event.ResourceProperties) : NOTHING_CREATED;
      const Reason = (error as Error).message || String(error);
      outcome = { Status: 'FAILED', PhysicalResourceId: event.PhysicalResourceId ?? created, Reason };
    }
    log(event, `${outcome.Status} ${outcome.Reason ?? ''}`);
    await respond(event, outcome);
  };
}

/** Repeats a step until it is done. Undefined means that this invocation has no time for another. */
async function settle(
  resource: Resource<never>,
  event: ResourceEvent,
  progress: Progress,
  context: LambdaContext,
): Promise<Attributes | undefined> {
  if (event.RequestType === 'Delete' && event.PhysicalResourceId === NOTHING_CREATED) return {};
  const change: Change<never> = {
    type: event.RequestType,
    properties: event.ResourceProperties,
    oldProperties: event.OldResourceProperties,
    physicalId: event.PhysicalResourceId,
    memo: progress.memo,
    isRollingBack: () => isRollingBack(event.StackId),
  };

  for (let attempt = 0; context.getRemainingTimeInMillis() > HAND_OVER_MARGIN; attempt++) {
    try {
      const step = change.type === 'Delete' ? resource.remove(change) : resource.apply(change);
      return (await within(STEP_LIMIT, step, () => new NotYet('A call got no answer.', PATIENCE.outage))) ?? {};
    } catch (error) {
      const notYet = asNotYet(error);
      if (!notYet) throw error;
      checkPatience(progress, notYet);
      log(event, `waiting: ${notYet.message}`);
    }
    // The jitter spreads out the many resources that CloudFormation starts at once.
    await sleep(Math.min(500 * 1.5 ** attempt, 15_000) * (0.5 + Math.random()));
  }
  return undefined;
}

function checkPatience(progress: Progress, { message, patienceMinutes }: NotYet): void {
  const now = Date.now();
  if (progress.waiting?.patienceMinutes !== patienceMinutes) progress.waiting = { since: now, patienceMinutes };
  const minutes = (now - progress.startedAt) / MINUTE;
  if (now - progress.waiting.since >= patienceMinutes * MINUTE || minutes >= PATIENCE.full) {
    throw new Error(`Gave up after ${Math.round(minutes)} minutes. ${message}`);
  }
}

// Never the whole event: whoever has its ResponseURL can answer in our place.
function log(event: ResourceEvent, message: string): void {
  console.log(`${event.RequestType} ${event.LogicalResourceId}: ${message}`);
}

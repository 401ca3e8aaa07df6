import { Duration } from 'aws-cdk-lib';
import * as cloudwatch from 'aws-cdk-lib/aws-cloudwatch';
import { Construct } from 'constructs';
import { sortedEntries } from '../../../core/ordering/sorted-entries';
import { refuse } from '../../../core/validation/errors';
import { checkInteger } from '../../../core/validation/values';
import { ALARM_DEFAULTS, ALARM_PERIOD_SECONDS, AlarmSpec, describeAlarm, GRAPH } from '../../rules/monitoring/alarms';
import { toMetric } from './metric';

/** Options of the recommended alarms. */
export interface MonitoringOptions {
  /**
   * The actions that each alarm runs when it enters the ALARM state.
   *
   * @default - no actions
   */
  readonly alarmActions?: cloudwatch.IAlarmAction[];

  /**
   * The consumer lag on MSK that triggers an alarm when it is exceeded for 15 consecutive minutes.
   *
   * @default Duration.minutes(5)
   */
  readonly maxLag?: Duration;
}

/** Options of a job's recommended alarms. */
export interface FlinkMonitoringOptions extends MonitoringOptions {
  /**
   * The lag, in records, of a job's source outside MSK that triggers an alarm when it is exceeded for 15 consecutive
   * minutes.
   *
   * @default 100000
   */
  readonly maxLagRecords?: number;
}

export function lagSeconds(owner: Construct, { maxLag }: MonitoringOptions): number {
  const seconds = maxLag?.toSeconds({ integral: false }) ?? ALARM_DEFAULTS.maxLagSeconds;
  checkInteger(owner, 'maxLag in seconds', seconds, 1);
  return seconds;
}

/** The alarms and the dashboard of a cluster or a job. */
export class Monitoring extends Construct {
  /** Identifies this class to a property injector, which is given the options of `addMonitoring()`. */
  public static readonly PROPERTY_INJECTION_ID: string = 'secure-kafka-constructs.aws-cdk.Monitoring';

  /** @internal */
  public static _create(scope: Construct, options: MonitoringOptions, alarms: AlarmSpec[]): Monitoring {
    if (scope.node.tryFindChild('Monitoring'))
      refuse(scope, 'it has its monitoring already', 'Call addMonitoring() once.');
    const monitoring = new Monitoring(scope, options.alarmActions ?? []);
    alarms.forEach((spec) => monitoring._addAlarm(spec));
    return monitoring;
  }

  /** The dashboard, to which more widgets can be added. */
  public readonly dashboard: cloudwatch.Dashboard;
  private readonly graphs = new Graphs();

  private constructor(
    scope: Construct,
    private readonly actions: cloudwatch.IAlarmAction[],
  ) {
    super(scope, 'Monitoring');
    this.dashboard = new cloudwatch.Dashboard(this, 'Dashboard', { widgets: [[this.graphs]] });
  }

  /** The alarms created so far. A job gets another alarm for each MSK source that is added later. */
  public get alarms(): cloudwatch.Alarm[] {
    return this.node.children.filter((child) => child instanceof cloudwatch.Alarm);
  }

  /** @internal */
  public _addAlarm({ id, title, metric: spec, limit }: AlarmSpec): void {
    if (this.graphs.byId.has(id)) return;
    const metric = toMetric(spec, Duration.seconds(ALARM_PERIOD_SECONDS));
    const leftAnnotations = limit && [{ value: limit.threshold }];
    this.graphs.byId.set(id, new cloudwatch.GraphWidget({ ...GRAPH, title, left: [metric], leftAnnotations }));
    if (!limit) return;

    const { GREATER_THAN_THRESHOLD, LESS_THAN_THRESHOLD } = cloudwatch.ComparisonOperator;
    const { BREACHING, NOT_BREACHING } = cloudwatch.TreatMissingData;
    const alarm = metric.createAlarm(this, id, {
      alarmDescription: describeAlarm(title, limit),
      comparisonOperator: limit.side === 'above' ? GREATER_THAN_THRESHOLD : LESS_THAN_THRESHOLD,
      threshold: limit.threshold,
      evaluationPeriods: limit.minutes,
      treatMissingData: limit.missingIsBad ? BREACHING : NOT_BREACHING,
    });
    if (this.actions.length > 0) alarm.addAlarmAction(...this.actions);
  }
}

/** Laid out only at synthesis, and by id, so that the order of calls does not show. */
class Graphs implements cloudwatch.IWidget {
  public readonly byId = new Map<string, cloudwatch.GraphWidget>();
  public readonly width = GRAPH.width * GRAPH.inRow;
  private top = 0;

  public get height(): number {
    return Math.ceil(this.byId.size / GRAPH.inRow) * GRAPH.height;
  }

  public position(_left: number, top: number): void {
    this.top = top;
  }

  public toJson(): unknown[] {
    return sortedEntries(this.byId).flatMap(([, graph], index) => {
      graph.position((index % GRAPH.inRow) * GRAPH.width, this.top + Math.floor(index / GRAPH.inRow) * GRAPH.height);
      return graph.toJson();
    });
  }
}

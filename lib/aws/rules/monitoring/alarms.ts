import { FlinkRuntime } from '../flink/runtime';
import { ClusterKind } from '../msk/cluster-shape';
import { acrossBrokers, acrossGroups, flinkMetric, healthMetrics, MetricSpec, mskMetric, PlainMetric } from './metrics';

/** One graph of a dashboard, and the alarm on it if it has a limit. */
export interface AlarmSpec {
  /** Part of the alarm's construct id. */
  readonly id: string;
  readonly title: string;
  readonly metric: MetricSpec;
  readonly limit?: Limit;
}

export interface Limit {
  readonly side: 'above' | 'below';
  readonly threshold: number;
  /** For how many periods in a row. */
  readonly minutes: number;
  readonly missingIsBad?: boolean;
}

export const ALARM_PERIOD_SECONDS = 60;
export const GRAPH = { width: 8, height: 6, inRow: 3 };
export const ALARM_DEFAULTS = { maxLagSeconds: 300, maxLagRecords: 100_000 };

const above = (threshold: number, minutes: number): Limit => ({ side: 'above', threshold, minutes });
const below = (threshold: number, minutes: number): Limit => ({ side: 'below', threshold, minutes });

export interface MonitoredJob {
  readonly name: string;
  readonly runtime: FlinkRuntime;
  readonly running: boolean;
  /** Undefined if it takes no checkpoints. */
  readonly checkpointIntervalMs?: number;
}

export function jobAlarms({ name, runtime, running, checkpointIntervalMs }: MonitoredJob): AlarmSpec[] {
  const most = (metricName: string): PlainMetric => flinkMetric(name, metricName, 'Maximum');
  // These counters never go down, so an alarm on their value would never clear.
  const rate = (counter: MetricSpec): MetricSpec => ({
    expression: 'RATE(counter)',
    metrics: { counter: counter as PlainMetric },
  });
  const { down, restarts } = healthMetrics(name, runtime);
  const alarms = [
    // A job that is not running at all reports nothing.
    alarm('Down', 'Milliseconds of downtime', down, { ...above(0, 5), missingIsBad: running }),
    alarm('Restarts', 'Restarts a second', rate(restarts), above(0, 1)),
    alarm('Cpu', 'CPU in percent', most('cpuUtilization'), above(80, 15)),
    alarm('Heap', 'Heap in percent', most('heapMemoryUtilization'), above(90, 15)),
    alarm('Records', 'Records in a second', flinkMetric(name, 'numRecordsInPerSecond', 'Average')),
  ];
  if (checkpointIntervalMs === undefined) return alarms;
  return [
    ...alarms,
    alarm('FailedCheckpoints', 'Failed checkpoints a second', rate(most('numberOfFailedCheckpoints')), above(0, 1)),
    alarm(
      'SlowCheckpoints',
      'Milliseconds a checkpoint',
      most('lastCheckpointDuration'),
      above(checkpointIntervalMs, 5),
    ),
  ];
}

/** For a job's sources outside MSK, whose brokers report no lag to CloudWatch. */
export function recordsLagAlarm(name: string, maxRecords: number): AlarmSpec {
  return alarm('Lag', 'Records behind', flinkMetric(name, 'records_lag_max', 'Maximum'), above(maxRecords, 15));
}

export function sourceLagAlarm(id: string, lag: MetricSpec, maxSeconds: number): AlarmSpec {
  return timeLagAlarm(`Lag-${id}`, `Seconds behind on ${id}`, lag, maxSeconds);
}

export function describeAlarm(title: string, { side, threshold, minutes }: Limit): string {
  return `${title}: ${side} ${threshold} for ${minutes} min`;
}

function timeLagAlarm(id: string, title: string, metric: MetricSpec, maxSeconds: number): AlarmSpec {
  return alarm(id, title, metric, above(maxSeconds, 15));
}

export function clusterAlarms(name: string, kind: ClusterKind, maxLagSeconds: number): AlarmSpec[] {
  const brokers = (selection: string): MetricSpec => acrossBrokers(name, selection);
  const lag = acrossGroups(name, 'MAX(EstimatedMaxTimeLag)');
  const always = [timeLagAlarm('Lag', 'Seconds behind, slowest group', lag, maxLagSeconds)];
  if (kind === 'serverless') return always;

  const provisioned = [
    ...always,
    alarm('Controller', 'Active controllers', mskMetric(name, 'ActiveControllerCount', 'Maximum'), {
      ...below(1, 5),
      missingIsBad: true,
    }),
    // With less to spare, the other brokers cannot take over from one that is being patched.
    alarm('Cpu', 'Idle CPU in percent, busiest broker', brokers('MIN(CpuIdle)'), below(40, 15)),
    alarm('BytesIn', 'Bytes in a second, busiest broker', brokers('MAX(BytesInPerSec)')),
    alarm('BytesOut', 'Bytes out a second, busiest broker', brokers('MAX(BytesOutPerSec)')),
  ];
  // Express brokers report none of the others.
  if (kind === 'express') return provisioned;
  return [
    ...provisioned,
    alarm('Disk', 'Disk in percent, fullest broker', brokers('MAX(KafkaDataLogsDiskUsed)'), above(85, 5)),
    alarm('Heap', 'Heap after collection in percent', brokers('MAX(HeapMemoryAfterGC)'), above(60, 15)),
    alarm('Offline', 'Offline partitions', mskMetric(name, 'OfflinePartitionsCount', 'Maximum'), above(0, 1)),
    alarm('UnderMinIsr', 'Partitions that refuse writes', brokers('MAX(UnderMinIsrPartitionCount)'), above(0, 1)),
    alarm('UnderReplicated', 'Under-replicated partitions', brokers('MAX(UnderReplicatedPartitions)'), above(0, 15)),
  ];
}

function alarm(id: string, title: string, metric: MetricSpec, limit?: Limit): AlarmSpec {
  return { id, title, metric, limit };
}

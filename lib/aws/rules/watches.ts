import { ClusterKind } from './cluster-shape';
import { FlinkRuntime } from './flink-runtime';
import { acrossBrokers, acrossGroups, flinkMetric, healthMetrics, MetricSpec, mskMetric, PlainMetric } from './metrics';

/** One graph of a dashboard, and the alarm on it if it has a limit. */
export interface Watch {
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

export const WATCH_PERIOD_SECONDS = 60;
export const GRAPH = { width: 8, height: 6, inRow: 3 };
export const WATCH_DEFAULTS = { maxLagSeconds: 300, maxLagRecords: 100_000 };

const above = (threshold: number, minutes: number): Limit => ({ side: 'above', threshold, minutes });
const below = (threshold: number, minutes: number): Limit => ({ side: 'below', threshold, minutes });

export interface WatchedJob {
  readonly name: string;
  readonly runtime: FlinkRuntime;
  readonly running: boolean;
  /** Undefined if it takes no checkpoints. */
  readonly checkpointIntervalMs?: number;
}

export function jobWatches({ name, runtime, running, checkpointIntervalMs }: WatchedJob): Watch[] {
  const most = (metricName: string): PlainMetric => flinkMetric(name, metricName, 'Maximum');
  // These counters never go down, so an alarm on their value would never clear.
  const rate = (counter: MetricSpec): MetricSpec => ({
    expression: 'RATE(counter)',
    metrics: { counter: counter as PlainMetric },
  });
  const { down, restarts } = healthMetrics(name, runtime);
  const watches = [
    // A job that is not running at all reports nothing.
    watch('Down', 'Milliseconds of downtime', down, { ...above(0, 5), missingIsBad: running }),
    watch('Restarts', 'Restarts a second', rate(restarts), above(0, 1)),
    watch('Cpu', 'CPU in percent', most('cpuUtilization'), above(80, 15)),
    watch('Heap', 'Heap in percent', most('heapMemoryUtilization'), above(90, 15)),
    watch('Records', 'Records in a second', flinkMetric(name, 'numRecordsInPerSecond', 'Average')),
  ];
  if (checkpointIntervalMs === undefined) return watches;
  return [
    ...watches,
    watch('FailedCheckpoints', 'Failed checkpoints a second', rate(most('numberOfFailedCheckpoints')), above(0, 1)),
    watch(
      'SlowCheckpoints',
      'Milliseconds a checkpoint',
      most('lastCheckpointDuration'),
      above(checkpointIntervalMs, 5),
    ),
  ];
}

/** For a job's sources outside MSK, whose brokers report no lag to CloudWatch. */
export function recordsLagWatch(name: string, maxRecords: number): Watch {
  return watch('Lag', 'Records behind', flinkMetric(name, 'records_lag_max', 'Maximum'), above(maxRecords, 15));
}

export function sourceLagWatch(id: string, lag: MetricSpec, maxSeconds: number): Watch {
  return timeLagWatch(`Lag-${id}`, `Seconds behind on ${id}`, lag, maxSeconds);
}

export function describeAlarm(title: string, { side, threshold, minutes }: Limit): string {
  return `${title}: ${side} ${threshold} for ${minutes} min`;
}

function timeLagWatch(id: string, title: string, metric: MetricSpec, maxSeconds: number): Watch {
  return watch(id, title, metric, above(maxSeconds, 15));
}

export function clusterWatches(name: string, kind: ClusterKind, maxLagSeconds: number): Watch[] {
  const brokers = (selection: string): MetricSpec => acrossBrokers(name, selection);
  const lag = acrossGroups(name, 'MAX(EstimatedMaxTimeLag)');
  const always = [timeLagWatch('Lag', 'Seconds behind, slowest group', lag, maxLagSeconds)];
  if (kind === 'serverless') return always;

  const provisioned = [
    ...always,
    watch('Controller', 'Active controllers', mskMetric(name, 'ActiveControllerCount', 'Maximum'), {
      ...below(1, 5),
      missingIsBad: true,
    }),
    // With less to spare, the other brokers cannot take over from one that is being patched.
    watch('Cpu', 'Idle CPU in percent, busiest broker', brokers('MIN(CpuIdle)'), below(40, 15)),
    watch('BytesIn', 'Bytes in a second, busiest broker', brokers('MAX(BytesInPerSec)')),
    watch('BytesOut', 'Bytes out a second, busiest broker', brokers('MAX(BytesOutPerSec)')),
  ];
  // Express brokers report none of the others.
  if (kind === 'express') return provisioned;
  return [
    ...provisioned,
    watch('Disk', 'Disk in percent, fullest broker', brokers('MAX(KafkaDataLogsDiskUsed)'), above(85, 5)),
    watch('Heap', 'Heap after collection in percent', brokers('MAX(HeapMemoryAfterGC)'), above(60, 15)),
    watch('Offline', 'Offline partitions', mskMetric(name, 'OfflinePartitionsCount', 'Maximum'), above(0, 1)),
    watch('UnderMinIsr', 'Partitions that refuse writes', brokers('MAX(UnderMinIsrPartitionCount)'), above(0, 1)),
    watch('UnderReplicated', 'Under-replicated partitions', brokers('MAX(UnderReplicatedPartitions)'), above(0, 15)),
  ];
}

function watch(id: string, title: string, metric: MetricSpec, limit?: Limit): Watch {
  return { id, title, metric, limit };
}

import { Construct } from 'constructs';
import { checkInteger } from '../../../core/validation/values';
import {
  ALARM_DEFAULTS,
  jobAlarms,
  MonitoredJob,
  recordsLagAlarm,
  sourceLagAlarm,
} from '../../rules/monitoring/alarms';
import { timeLag } from '../../rules/monitoring/metrics';
import { internalsOf } from '../kafka/cluster-internals';
import { IKafkaTopic } from '../kafka/interfaces';
import { FlinkMonitoringOptions, lagSeconds, Monitoring } from '../monitoring/monitoring';

interface Source {
  readonly id: string;
  readonly topic: IKafkaTopic;
  readonly groupId: string;
}

/** A job's alarms, which cover its sources whether those were added before or after. */
export class JobMonitoring {
  private readonly sources: Source[] = [];
  private addSourceAlarm?: (source: Source) => void;

  constructor(
    private readonly job: Construct,
    private readonly monitored: MonitoredJob,
  ) {}

  public addSource(source: Source): void {
    this.sources.push(source);
    this.addSourceAlarm?.(source);
  }

  public create(options: FlinkMonitoringOptions): Monitoring {
    const { job, monitored } = this;
    const { maxLagRecords = ALARM_DEFAULTS.maxLagRecords } = options;
    checkInteger(job, 'maxLagRecords', maxLagRecords, 1);
    const seconds = lagSeconds(job, options);
    const monitoring = Monitoring._create(job, options, jobAlarms(monitored));

    this.addSourceAlarm = ({ id, topic, groupId }) => {
      const cluster = internalsOf(job, topic.cluster).metricsName;
      monitoring._addAlarm(
        cluster === undefined
          ? recordsLagAlarm(monitored.name, maxLagRecords)
          : sourceLagAlarm(id, timeLag(cluster, groupId, topic.topicName), seconds),
      );
    };
    this.sources.forEach(this.addSourceAlarm);
    return monitoring;
  }
}

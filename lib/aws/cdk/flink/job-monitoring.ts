import { Construct } from 'constructs';
import { checkInteger } from '../../../core/input';
import { timeLag } from '../../rules/metrics';
import { jobWatches, recordsLagWatch, sourceLagWatch, WATCH_DEFAULTS, WatchedJob } from '../../rules/watches';
import { IKafkaTopic } from '../kafka/interfaces';
import { wiringOf } from '../kafka/wiring';
import { FlinkMonitoringOptions, lagSeconds, Monitoring } from '../monitoring/monitoring';

interface Source {
  readonly id: string;
  readonly topic: IKafkaTopic;
  readonly groupId: string;
}

/** A job's alarms, which cover its sources whether those were added before or after. */
export class JobMonitoring {
  private readonly sources: Source[] = [];
  private watchSource?: (source: Source) => void;

  constructor(
    private readonly job: Construct,
    private readonly watched: WatchedJob,
  ) {}

  public addSource(source: Source): void {
    this.sources.push(source);
    this.watchSource?.(source);
  }

  public create(options: FlinkMonitoringOptions): Monitoring {
    const { job, watched } = this;
    const { maxLagRecords = WATCH_DEFAULTS.maxLagRecords } = options;
    checkInteger(job, 'maxLagRecords', maxLagRecords, 1);
    const seconds = lagSeconds(job, options);
    const monitoring = Monitoring._create(job, options, jobWatches(watched));

    this.watchSource = ({ id, topic, groupId }) => {
      const cluster = wiringOf(job, topic.cluster).msk?.identity.name;
      monitoring._watch(
        cluster === undefined
          ? recordsLagWatch(watched.name, maxLagRecords)
          : sourceLagWatch(id, timeLag(cluster, groupId, topic.topicName), seconds),
      );
    };
    this.sources.forEach(this.watchSource);
    return monitoring;
  }
}

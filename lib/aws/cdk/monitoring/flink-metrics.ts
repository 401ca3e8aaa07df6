import { Duration } from 'aws-cdk-lib';
import * as cloudwatch from 'aws-cdk-lib/aws-cloudwatch';
import { Owner } from '../../../core/validation/errors';
import { checkGiven } from '../../../core/validation/values';
import { FlinkRuntime } from '../../rules/flink/runtime';
import { flinkMetric, healthMetrics } from '../../rules/monitoring/metrics';
import { plainMetric, toMetric } from './metric';

type Application = Owner & { readonly applicationName: string };

/** The CloudWatch metrics of a Managed Flink application. */
export class FlinkMetrics {
  /** @internal */
  public static _of(application: Application, runtime?: FlinkRuntime): FlinkMetrics {
    return new FlinkMetrics(application, runtime);
  }

  private constructor(
    private readonly application: Application,
    private readonly runtime?: FlinkRuntime,
  ) {}

  /** Any metric of the application, such as `oldGenerationGCTime`. Average by default. */
  public metric(metricName: string, options?: cloudwatch.MetricOptions): cloudwatch.Metric {
    return plainMetric(flinkMetric(this.application.applicationName, metricName, 'Average'), options);
  }

  /** For how many milliseconds the job has been failing or restarting, from the metrics that its runtime has. */
  public downtime(period?: Duration): cloudwatch.IMetric {
    return this.health('down', period);
  }

  /** For how many milliseconds the job has run without a break, from the metric that its runtime has. */
  public uptime(period?: Duration): cloudwatch.IMetric {
    return this.health('up', period);
  }

  /** The restarts since the job was submitted, from the metric that its runtime has. */
  public restarts(period?: Duration): cloudwatch.IMetric {
    return this.health('restarts', period);
  }

  /** The processing units that are billed. */
  public kpus(options?: cloudwatch.MetricOptions): cloudwatch.Metric {
    return this.metric('KPUs', options);
  }

  /** The checkpoints that have failed since the job started. */
  public failedCheckpoints(options?: cloudwatch.MetricOptions): cloudwatch.Metric {
    return this.metric('numberOfFailedCheckpoints', { statistic: 'Maximum', ...options });
  }

  /** How many milliseconds the last checkpoint took. */
  public lastCheckpointDuration(options?: cloudwatch.MetricOptions): cloudwatch.Metric {
    return this.metric('lastCheckpointDuration', { statistic: 'Maximum', ...options });
  }

  /** The bytes of the last checkpoint. */
  public lastCheckpointSize(options?: cloudwatch.MetricOptions): cloudwatch.Metric {
    return this.metric('lastCheckpointSize', { statistic: 'Maximum', ...options });
  }

  /** CPU use in percent. */
  public cpuUtilization(options?: cloudwatch.MetricOptions): cloudwatch.Metric {
    return this.metric('cpuUtilization', options);
  }

  /** Heap use in percent. */
  public heapMemoryUtilization(options?: cloudwatch.MetricOptions): cloudwatch.Metric {
    return this.metric('heapMemoryUtilization', options);
  }

  /** The records received in a second. */
  public recordsInPerSecond(options?: cloudwatch.MetricOptions): cloudwatch.Metric {
    return this.metric('numRecordsInPerSecond', options);
  }

  /** The records emitted in a second. */
  public recordsOutPerSecond(options?: cloudwatch.MetricOptions): cloudwatch.Metric {
    return this.metric('numRecordsOutPerSecond', options);
  }

  /** The records dropped for coming late. */
  public lateRecordsDropped(options?: cloudwatch.MetricOptions): cloudwatch.Metric {
    return this.metric('numLateRecordsDropped', { statistic: 'Sum', ...options });
  }

  /** The milliseconds of each second spent waiting to emit. */
  public backPressure(options?: cloudwatch.MetricOptions): cloudwatch.Metric {
    return this.metric('backPressuredTimeMsPerSecond', options);
  }

  /** How many records the Kafka sources are behind on their slowest partition. */
  public recordsLag(options?: cloudwatch.MetricOptions): cloudwatch.Metric {
    return this.metric('records_lag_max', { statistic: 'Maximum', ...options });
  }

  private health(which: 'down' | 'up' | 'restarts', period?: Duration): cloudwatch.IMetric {
    const fix = 'This metric differs between versions of Flink, so import the application with its runtime.';
    const runtime = checkGiven(this.application, 'runtime', this.runtime, fix);
    return toMetric(healthMetrics(this.application.applicationName, runtime)[which], period);
  }
}

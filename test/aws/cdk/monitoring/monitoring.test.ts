import { Duration } from 'aws-cdk-lib';
import { SnsAction } from 'aws-cdk-lib/aws-cloudwatch-actions';
import * as sns from 'aws-cdk-lib/aws-sns';
import { BrokerSize, FlinkApplication, FlinkRuntime, MskServerlessCluster } from 'secure-kafka-constructs/aws-cdk';
import { ENV, network, streams } from '../../../support/streams';
import { messagesOf, Readable } from '../../../support/template';

const alarmsOf = (template: Readable) => template.ids('AWS::CloudWatch::Alarm').map((id) => id.split('Monitoring')[1]);
const metricsIn = (alarm: any) =>
  alarm.Properties.Metrics.flatMap((it: any) => it.Expression ?? it.MetricStat.Metric.MetricName);

describe("a job's monitoring", () => {
  function monitored(props = {}) {
    const { stack, orders, job } = streams({ clusterName: 'events' });
    const relay = job(props);
    const alarmActions = [new SnsAction(new sns.Topic(stack, 'Pager'))];
    const monitoring = relay.addMonitoring({ alarmActions, maxLag: Duration.minutes(2) });
    relay.addSource('In', orders, { groupId: 'totals' });
    return { template: new Readable(stack), monitoring, stack, relay };
  }

  test('on Flink 1 watches downtime, and the rate of its counters', () => {
    const { resources } = monitored().template;
    expect(resources.TotalsMonitoringDown.Properties).toMatchObject({
      MetricName: 'downtime',
      Dimensions: [{ Name: 'Application', Value: '<Totals>' }],
      TreatMissingData: 'breaching',
      AlarmActions: ['<Pager>'],
    });
    expect(metricsIn(resources.TotalsMonitoringRestarts)).toEqual(['RATE(counter)', 'fullRestarts']);
    expect(metricsIn(resources.TotalsMonitoringFailedCheckpoints)).toEqual([
      'RATE(counter)',
      'numberOfFailedCheckpoints',
    ]);
  });

  test('on Flink 2 uses no metric that it has dropped', () => {
    const { resources } = monitored({ runtime: FlinkRuntime.FLINK_2_2 }).template;
    expect(JSON.stringify(resources)).not.toMatch(/"(downtime|fullRestarts)\\?"/);
    expect(metricsIn(resources.TotalsMonitoringDown)).toContain('restartingTime');
    expect(metricsIn(resources.TotalsMonitoringRestarts)).toContain('numRestarts');
  });

  test('covers the lag of a source that is added after it', () => {
    expect(monitored().template.resources.TotalsMonitoringLagIn.Properties).toMatchObject({
      MetricName: 'EstimatedMaxTimeLag',
      Threshold: 120,
      Dimensions: [
        { Name: 'Cluster Name', Value: 'events' },
        { Name: 'Consumer Group', Value: 'totals' },
        { Name: 'Topic', Value: 'orders' },
      ],
    });
  });

  test('has a graph for each alarm, none over another, and no warning', () => {
    const { template, monitoring, stack } = monitored();
    const { widgets } = JSON.parse(template.one('AWS::CloudWatch::Dashboard').DashboardBody);
    expect(widgets.filter((it: any) => it.properties.annotations)).toHaveLength(monitoring.alarms.length);
    expect(new Set(widgets.map(({ x, y }: any) => `${x},${y}`)).size).toBe(widgets.length);
    expect(messagesOf(stack)).toEqual([]);
  });

  test('does not call a job down that is left stopped, and is added once', () => {
    const { template, relay } = monitored({ running: false });
    expect(template.resources.TotalsMonitoringDown.Properties.TreatMissingData).toBe('notBreaching');
    expect(() => relay.addMonitoring()).toThrow('Call addMonitoring() once.');
  });
});

describe("a cluster's monitoring", () => {
  test('watches the worst of however many brokers there are, and consumer lag', () => {
    const { stack, cluster } = streams({ clusterName: 'events' });
    cluster.addMonitoring();
    const template = new Readable(stack);

    expect(alarmsOf(template)).toEqual([
      'Lag',
      'Controller',
      'Cpu',
      'Disk',
      'Heap',
      'Offline',
      'UnderMinIsr',
      'UnderReplicated',
    ]);
    expect(template.resources.KafkaMonitoringDisk.Properties.Metrics).toMatchObject([
      {
        Expression: `SELECT MAX(KafkaDataLogsDiskUsed) FROM SCHEMA("AWS/Kafka", "Cluster Name", "Broker ID") WHERE "Cluster Name" = 'events'`,
        Period: 60,
      },
    ]);
    expect(messagesOf(stack)).toEqual([]);
  });

  test('leaves out what Express and Serverless do not report', () => {
    const express = streams({ brokerSize: BrokerSize.EXPRESS_M7G_LARGE }, network({}, { env: ENV }));
    express.cluster.addMonitoring();
    const { stack, vpc } = network();
    new MskServerlessCluster(stack, 'Kafka', { vpc }).addMonitoring();

    expect(alarmsOf(new Readable(express.stack))).toEqual(['Lag', 'Controller', 'Cpu']);
    expect(alarmsOf(new Readable(stack))).toEqual(['Lag']);
  });
});

test('metric helpers have the dimensions of their cluster or application', () => {
  const { stack, cluster } = streams({ clusterName: 'events' });
  const imported = FlinkApplication.fromApplicationName(stack, 'Old', 'old');

  expect(cluster.metrics.ofBroker(2, 'CpuUser').dimensions).toEqual({ 'Cluster Name': 'events', 'Broker ID': '2' });
  expect(cluster.metrics.offsetLag('g', 't')).toMatchObject({ metricName: 'SumOffsetLag', namespace: 'AWS/Kafka' });
  expect(imported.metrics.lastCheckpointSize()).toMatchObject({
    statistic: 'Maximum',
    dimensions: { Application: 'old' },
  });
  expect(() => imported.metrics.restarts()).toThrow('import the application with its runtime');
});

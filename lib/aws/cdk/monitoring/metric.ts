import { Duration } from 'aws-cdk-lib';
import * as cloudwatch from 'aws-cdk-lib/aws-cloudwatch';
import { MetricSpec, PlainMetric } from '../../rules/monitoring/metrics';

export function plainMetric(
  { dimensions, ...spec }: PlainMetric,
  options?: cloudwatch.MetricOptions,
): cloudwatch.Metric {
  return new cloudwatch.Metric({ ...spec, ...options, dimensionsMap: { ...dimensions, ...options?.dimensionsMap } });
}

export function toMetric(spec: MetricSpec, period?: Duration): cloudwatch.Metric | cloudwatch.MathExpression {
  if (!('expression' in spec)) return plainMetric(spec, { period });
  const usingMetrics = Object.fromEntries(Object.entries(spec.metrics).map(([id, each]) => [id, plainMetric(each)]));
  return new cloudwatch.MathExpression({ expression: spec.expression, usingMetrics, period });
}

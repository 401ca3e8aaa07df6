import { AccessRule, readerRules } from '../../core/access/access-rule';
import { Delivery } from '../../core/flows/delivery';
import { SinkOptions, SourceOptions } from '../../core/flows/options';
import { Flow, FlowContext, planSink, planSource } from '../../core/flows/plan';
import { refuse, shown } from '../../core/validation/errors';

/** Structured Streaming adds a hyphen and more to this for each query. The suffix keeps it off another job's groups. */
export function groupIdPrefix(flow: Flow): string {
  return `${flow.groupId}.spark`;
}

export function planStructuredSource(context: FlowContext, options: SourceOptions): Flow {
  const flow = planSource(context, options);
  const groups: AccessRule = {
    operation: 'Read',
    resource: 'Group',
    pattern: 'Prefixed',
    name: `${groupIdPrefix(flow)}-`,
  };
  return { ...flow, rules: [...readerRules(flow.topic), groups] };
}

/** The executors of a DStream have a group of their own. */
export function planDStreamSource(context: FlowContext, options: SourceOptions): Flow {
  const flow = planSource(context, options);
  return { ...flow, rules: [...flow.rules, ...readerRules(flow.topic, `spark-executor-${flow.groupId}`)] };
}

export function planSparkSink(context: FlowContext, options: SinkOptions): Flow {
  if (options.delivery === Delivery.EXACTLY_ONCE) {
    refuse(
      context.job,
      `sink ${shown(context.id)} is exactly-once, and Spark writes Kafka with no transactions`,
      'Leave delivery out.',
    );
  }
  return planSink(context, options);
}

export { Delivery } from './delivery';
export type { SinkOptions, SourceOptions } from './flow-options';
export { KafkaShading } from './shading';
export type { TopicOptions } from './topic';

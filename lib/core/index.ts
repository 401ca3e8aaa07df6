export { Delivery } from './delivery';
export { FlinkVersion } from './flink-version';
export type { SinkOptions, SourceOptions } from './flow-options';
export type { PropertiesFileOptions } from './property-file';
export { KafkaShading } from './shading';
export type { TopicOptions } from './topic';
export type { ReadOptions, WriteOptions } from './topic-access';

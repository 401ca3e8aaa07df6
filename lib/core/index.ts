export { Delivery } from './flows/delivery';
export { FlinkVersion } from './flink/flink-version';
export type { SinkOptions, SourceOptions } from './flows/options';
export type { PropertiesFileOptions } from './readers/properties-reader';
export { KafkaShading } from './client-properties/shading';
export type { TopicOptions } from './cluster/topic';
export type { ReadOptions, WriteOptions } from './access/client-options';

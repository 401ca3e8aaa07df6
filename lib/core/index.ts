export { ChangeReview } from './access/change-review';
export { Delivery } from './flows/delivery';
export { FlinkVersion } from './flink/flink-version';
export type { SinkOptions, SourceOptions } from './flows/options';
export type { PropertiesFileOptions } from './readers/properties-reader';
export { SecretGuard } from './validation/secret-guard';
export { KafkaShading } from './client-properties/shading';
export type { TopicOptions } from './cluster/topic';
export type {
  ConnectorOptions,
  ConnectWorkerOptions,
  ReadOptions,
  SharingOptions,
  StreamsApplicationOptions,
  WriteOptions,
} from './access/client-options';
export { KafkaModel } from './model/kafka-model';
export type { DeclaredTopic, GrantedPermission } from './model/kafka-model';
export { KafkaOperation, KafkaPermissions } from './access/permissions';
export type { ITopicReference } from './access/topic-selection';

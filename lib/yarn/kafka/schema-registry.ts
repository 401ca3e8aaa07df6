import { YarnTruststore } from './truststore';

/** Cloudera's Schema Registry. A job authenticates to it with its Hadoop identity. */
export interface SchemaRegistry {
  /** Its API, such as `https://registry.example.com:7790/api/v1`. */
  readonly url: string;

  /**
   * What it is trusted by. Its client needs one, with a password, for an https URL.
   *
   * @default - none
   */
  readonly truststore?: YarnTruststore;

  /**
   * Its service in Ranger, such as `cm_schema-registry`.
   *
   * @default - none: no policy is written
   */
  readonly rangerService?: string;
}

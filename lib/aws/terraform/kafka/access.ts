import { addStackAccessMetadata } from '../../../cdktf-shared/access-metadata-file';
import { Need } from '../../../cdktf-shared/depends-on';
import { declaredTopics } from '../../../cdktf-shared/kafka-interfaces';
import { ClientAccess } from '../../../core/access/client-access';
import { internalsOf } from './cluster-internals';
import { Client, KafkaConnection } from './connection';
import { allowReading } from './provided-value';

export interface Configured {
  readonly properties: Record<string, string>;
  /** All that has to exist before the client starts. */
  readonly needs: Need[];
}

/** A client's properties for a truststore, if it has one, and its permissions to fetch that. */
export function trustOf({ job, cluster, role, truststore }: Client): Configured {
  const store = (internalsOf(job, cluster).truststore ?? truststore)?._bind(job);
  return {
    properties: store?.properties ?? {},
    needs: [store?.upload, ...allowReading(job, role, store?.values ?? [])],
  };
}

/** Gives a client permissions that are not those of a source or a sink. */
export function giveAccess(client: Client, connection: KafkaConnection, access: ClientAccess): Configured {
  const { job, cluster } = client;
  const { usedNames, ready } = internalsOf(job, cluster);
  const trust = trustOf(client);
  addStackAccessMetadata(job, cluster, connection.description, access);
  const topics = declaredTopics(job, usedNames, access.topics ?? []);
  return {
    properties: { ...connection.properties, ...trust.properties },
    needs: [ready, topics, ...connection.allow(client, access.rules), ...trust.needs],
  };
}

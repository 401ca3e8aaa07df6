import { checkOwnProperties, connectorKeys, Flow } from '../../core/flow';
import { Owner } from '../../core/input';
import { ConfigProviderClasses, providerSettings } from './config-providers';

export interface KafkaGroupParts {
  readonly id: string;
  readonly flow: Flow;
  readonly bootstrapServers: string;
  /** The properties for signing in and for TLS, and the keys that AWS's sample jobs read for the same. */
  readonly security: Record<string, string>;
  readonly region: string;
  readonly providerClasses?: ConfigProviderClasses;
}

/** The property group of a source or sink: all that its Kafka client needs, and what its connector's builder needs. */
export function kafkaGroup(owner: Owner, parts: KafkaGroupParts): Record<string, string> {
  const { flow } = parts;
  const derived = { 'bootstrap.servers': parts.bootstrapServers, ...parts.security };
  checkOwnProperties(owner, parts.id, flow, derived);
  const properties = { ...flow.properties, ...derived, ...connectorKeys(flow) };
  return { ...providerSettings(owner, properties, parts.region, parts.providerClasses), ...properties };
}

import { ConnectedFlow } from '../../../core/flows/add-flow';
import { connectorKeys } from '../../../core/flows/plan';
import { Owner } from '../../../core/validation/errors';
import { ConfigProviderClasses, providerSettings } from '../client-properties/config-providers';

/** The property group of a source or sink: all that its Kafka client needs, and what its connector's builder needs. */
export function kafkaPropertyGroup(
  owner: Owner,
  { flow, properties }: ConnectedFlow,
  region: string,
  providerClasses?: ConfigProviderClasses,
): Record<string, string> {
  const group = { ...properties, ...connectorKeys(flow) };
  return { ...providerSettings(owner, group, region, providerClasses), ...group };
}

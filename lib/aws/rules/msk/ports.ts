import { brokerPorts } from '../../../core/validation/addresses';
import { Owner, refuse } from '../../../core/validation/errors';
import { ImportedBrokers } from './broker-options';

/** The port of MSK's listener for each method of authentication. */
export const MSK_PORTS = { scram: 9096, iam: 9098, mutualTls: 9094 };

export type MskMethod = keyof typeof MSK_PORTS;

export const HTTPS_PORT = 443;

/** The admin function works over IAM, and tries each new user's credentials over SCRAM. */
export function adminPorts(hasScram: boolean): number[] {
  return hasScram ? [MSK_PORTS.iam, MSK_PORTS.scram] : [MSK_PORTS.iam];
}

/** IAM is always on: it ignores ACLs, so the admin function can write the first one on a cluster that denies all. */
export function enabledMethods(
  owner: Owner,
  scram: boolean,
  mutualTls: boolean,
  credentialsKey?: unknown,
): MskMethod[] {
  if (!scram && credentialsKey) {
    refuse(owner, 'credentialsKey is given, but scramEnabled is false', 'Leave one of them out.');
  }
  const isOn = { scram, iam: true, mutualTls };
  return (Object.keys(isOn) as MskMethod[]).filter((method) => isOn[method]);
}

/** Checks the brokers of an imported cluster. */
export function checkAddresses(owner: Owner, imported: ImportedBrokers): Partial<Record<MskMethod, string>> {
  const addresses = {
    scram: imported.bootstrapBrokersScram,
    iam: imported.bootstrapBrokersIam,
    mutualTls: imported.bootstrapBrokersTls,
  };
  const given = Object.entries(addresses).filter(([, brokers]) => brokers !== undefined) as [MskMethod, string][];
  if (given.length === 0) {
    refuse(owner, 'no brokers are given', 'Give bootstrapBrokersScram, bootstrapBrokersIam or bootstrapBrokersTls.');
  }
  for (const [method, brokers] of given) {
    const wrong = brokerPorts(owner, brokers, MSK_PORTS[method]).find((port) => port !== MSK_PORTS[method]);
    if (wrong) {
      const problem = `the brokers for ${method} have port ${wrong}, and MSK serves it inside a VPC on ${MSK_PORTS[method]}`;
      refuse(owner, problem, 'Check that they are not those of another method.');
    }
  }
  return addresses;
}

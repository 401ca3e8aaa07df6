import { checkInteger, isDeferred, Owner, refuse, shown } from '../../core/input';
import { BrokerSize } from './broker-size';
import { KafkaVersion } from './kafka-version';

export const CLUSTER_DEFAULTS = { brokerSize: BrokerSize.M7G_LARGE, volumeGiB: 100 };
export const MAX_ZONES = 3;
const MAX_VOLUME_GIB = 16_384;

export interface ClusterShape {
  readonly kafkaVersion: KafkaVersion;
  readonly brokerSize: BrokerSize;
  readonly volumeGiB: number;
}

export function checkClusterShape(owner: Owner, { kafkaVersion, brokerSize, volumeGiB }: ClusterShape): void {
  const version = kafkaVersion?.version;
  if (typeof version !== 'string' || !(isDeferred(version) || /^\d+\.\d+\.[\w.]+$/.test(version))) {
    const problem = `kafkaVersion ${shown(version ?? kafkaVersion)} is not a version of MSK`;
    refuse(owner, problem, "Use a constant such as KafkaVersion.V3_9_X_KRAFT, or KafkaVersion.of('3.9.x.kraft').");
  }
  const type = brokerSize.instanceType;
  if (typeof type !== 'string' || !(isDeferred(type) || /^kafka\.\w+\.\w+$/.test(type))) {
    const problem = `brokerSize ${shown(type ?? brokerSize)} is not an instance type of MSK`;
    refuse(owner, problem, "Use a constant such as BrokerSize.M7G_LARGE, or BrokerSize.of('kafka.m5.large').");
  }
  checkInteger(owner, 'the volume size in GiB', volumeGiB, 1, MAX_VOLUME_GIB);
}

/** `zones` has the zone of each chosen subnet. */
export function checkZones(owner: Owner, zones: readonly string[]): void {
  const distinct = new Set(zones).size;
  if (distinct !== zones.length || distinct < 2 || distinct > MAX_ZONES) {
    const problem = `the brokers have ${zones.length} subnet(s) in ${distinct} zone(s), and MSK needs 2 or 3 subnets, each in a zone of its own`;
    refuse(owner, problem, 'Give the VPC more zones, or choose other subnets.');
  }
}

export function checkBrokerCount(owner: Owner, brokerCount: number, zones: number): void {
  checkInteger(owner, 'brokerCount', brokerCount, 1);
  if (!isDeferred(brokerCount) && brokerCount % zones !== 0) {
    const problem = `brokerCount is ${brokerCount}, but must be a multiple of the ${zones} zones`;
    refuse(owner, problem, `Try ${Math.ceil(brokerCount / zones) * zones}.`);
  }
}

import * as msk from 'aws-cdk-lib/aws-msk';
import { Construct } from 'constructs';
import { refuse } from '../../../core/input';
import { MskMethod } from '../../rules/ports';
import { MskClusterProps } from './cluster-props';

/** IAM is always on: it ignores ACLs, so the admin function can write the first one on a cluster that denies all. */
export function methodsOf(cluster: Construct, props: MskClusterProps): MskMethod[] {
  const { scramEnabled = true, certificateAuthorities = [] } = props;
  if (!scramEnabled && props.credentialsKey) {
    refuse(cluster, 'credentialsKey is given, but scramEnabled is false', 'Leave one of them out.');
  }
  const isOn = { scram: scramEnabled, iam: true, mutualTls: certificateAuthorities.length > 0 };
  return (Object.keys(isOn) as MskMethod[]).filter((method) => isOn[method]);
}

export function clientAuthentication(
  { certificateAuthorities = [], movedFromAlpha }: MskClusterProps,
  methods: MskMethod[],
): msk.CfnCluster.ClientAuthenticationProperty {
  const enabled = movedFromAlpha ? undefined : true;
  const certificateAuthorityArnList = certificateAuthorities.map((authority) => authority.certificateAuthorityArn);
  return {
    sasl: { iam: { enabled: true }, scram: methods.includes('scram') ? { enabled: true } : undefined },
    tls: methods.includes('mutualTls') ? { enabled, certificateAuthorityArnList } : undefined,
    unauthenticated: enabled && { enabled: false },
  };
}

export function openMonitoring(props: MskClusterProps): msk.CfnCluster.OpenMonitoringProperty | undefined {
  const [jmxExporter, nodeExporter] = [props.prometheusJmxExporter, props.prometheusNodeExporter].map(
    (enabledInBroker) => (enabledInBroker === undefined ? undefined : { enabledInBroker }),
  );
  return (jmxExporter ?? nodeExporter) && { prometheus: { jmxExporter, nodeExporter } };
}

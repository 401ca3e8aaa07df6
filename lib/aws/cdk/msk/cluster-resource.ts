import * as msk from 'aws-cdk-lib/aws-msk';
import { Construct } from 'constructs';
import { enabledMethods, MskMethod } from '../../rules/msk/ports';
import { MskClusterProps } from './cluster-props';

export function methodsOf(cluster: Construct, props: MskClusterProps): MskMethod[] {
  const { scramEnabled = true, certificateAuthorities = [] } = props;
  return enabledMethods(cluster, scramEnabled, certificateAuthorities.length > 0, props.credentialsKey);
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

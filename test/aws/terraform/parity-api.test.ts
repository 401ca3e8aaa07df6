import { readFileSync } from 'node:fs';
import { join } from 'node:path';

// A rule is a regular expression for `Type` or `Type.member`, as /aws-cdk names them.

/** What stands in /aws-terraform for a construct, a `Duration` or a `Size`. */
const SUFFIXES = ['', 'Arn', 'Name', 'Id', 'Ms', 'Seconds', 'GiB'];

const RENAMED: Record<string, string> = {
  FlinkMonitoringOptions: 'MonitoringOptions',
  'Monitoring.alarms': 'Monitoring.alarmArns',
  'MskClusterProps.certificateAuthorities': 'MskClusterProps.certificateAuthorityArns',
  'MutualTlsOptions.bucket': 'MutualTlsOptions.keystore',
  'MutualTlsOptions.key': 'MutualTlsOptions.keystore',
  // These two interfaces are shared with /kubernetes, so the cluster has the methods.
  'IKafkaCluster.grant': 'IMskCluster.grant',
  'IKafkaTopic.grantRead': 'IMskCluster.grantRead',
  'IKafkaTopic.grantWrite': 'IMskCluster.grantWrite',
};

const EXCEPTIONS: [rule: string, reason: string][] = [
  ['Emr.*|.*(Kdc|Realm|RealmTrust)Options(\\..*)?|VpcEndpointOptions.kms', 'EMR is offered in CDK alone'],
  ['.*\\.(connections|grantPrincipal|peer|bind|addToRolePolicy)', "CDK's own protocols. Terraform takes names and ids"],
  ['FlinkApplicationAttributes.(role|securityGroups)', 'they serve only those protocols'],
  ['.*\\.(removalPolicy|applyRemovalPolicy)', 'Terraform has deletionProtection and keepData'],
  ['FlinkApplicationProps.systemRollbackEnabled', 'the provider has no argument for it'],
  ['.*\\.vpcSubnets', 'VpcIds names the subnets'],
  ['TruststoreOptions(\\..*)?', 'the password is a parameter'],
  ['MskClusterProps.explicitAuthentication', "it concerns CloudFormation's template"],
  ['.*\\.movedFromAlpha', "it concerns a module of CDK's"],
  ['.*\\.PROPERTY_INJECTION_ID', 'CDKTF has no property injection'],
  ['KafkaAccess.dependable', 'CDKTF has dependsOn'],
];

function namesIn(entry: string): string[] {
  const lines = readFileSync(join(__dirname, '../../../api', `${entry}.txt`), 'utf8').split('\n');
  return lines.flatMap((line) => {
    const found = /^(?:class|interface|enum) (\w+)$|^(\w+): (?!is )(?:static )?(\w+)/.exec(line);
    return found ? [found[1] ?? `${found[2]}.${found[3]}`] : [];
  });
}

const offered = new Set(namesIn('aws-terraform'));

function hasCounterpart(name: string): boolean {
  const renamed = RENAMED[name] ?? name.replace(/^\w+/, (type) => RENAMED[type] ?? type);
  return SUFFIXES.some((suffix) => offered.has(renamed + suffix) || offered.has(renamed.replace(/s$/, `${suffix}s`)));
}

const missing = namesIn('aws-cdk').filter((name) => !hasCounterpart(name));
const excused = EXCEPTIONS.map(([rule]) => new RegExp(`^(${rule})$`));

test('each public type, member and prop of /aws-cdk has a counterpart in /aws-terraform, or is listed here', () => {
  expect(missing.filter((name) => !excused.some((rule) => rule.test(name)))).toEqual([]);
});

test('no exception has outlived its cause', () => {
  expect(excused.filter((rule) => !missing.some((name) => rule.test(name)))).toEqual([]);
});

import { CfnOutput, Duration, RemovalPolicy, Resource, Stack } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as emr from 'aws-cdk-lib/aws-emr';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as s3 from 'aws-cdk-lib/aws-s3';
import * as secretsmanager from 'aws-cdk-lib/aws-secretsmanager';
import { Construct } from 'constructs';
import { childOf } from '../../../core/naming/child-constructs';
import { stableName } from '../../../core/naming/stable-name';
import { isDeferred } from '../../../core/tokens/deferred';
import { refuse, shown } from '../../../core/validation/errors';
import { checkKnownLength } from '../../../core/validation/known-values';
import { checkGiven, checkInteger, checkLiteralName, WORD_CHARACTERS } from '../../../core/validation/values';
import { SecretSource } from '../../../yarn/bundle/sources';
import { IYarnJob } from '../../../yarn/job/job-base';
import { KerberosIdentity } from '../../../yarn/kerberos/identity';
import {
  EMR_LOG_PREFIX,
  EmrResources,
  nodeStatements,
  serviceStatements,
  STEP_LOG_PREFIX,
} from '../../rules/iam/emr-statements';
import { retainWith } from '../msk/retention';
import { acknowledge } from '../shared/cdk-nag';
import { pathOf, placeOf } from '../shared/construct-ids';
import { checkKey, createKey } from '../shared/keys';
import { documentOf } from '../shared/policy';
import { injected } from '../shared/property-injection';
import { checkRemoval, DEFAULT_REMOVAL } from '../shared/removal';
import { warn } from '../shared/warn';
import { EmrClusterProps } from './cluster-props';
import { EmrJobOptions, EmrJobStep } from './job-step';
import { kerberosAttributes, kerberosConfiguration } from './kerberos';
import { createNetwork, MANAGED_TAG } from './network';
import { Software } from './release';

const USER = { ...WORD_CHARACTERS, maxLength: 32, fix: "Give the first part of a job's principal, exactly as it is." };

/** A Kerberised EMR cluster, for the jobs of `secure-kafka-constructs/yarn`. */
export class EmrCluster extends Resource implements ec2.IConnectable {
  /** Identifies this class to a property injector. */
  public static readonly PROPERTY_INJECTION_ID: string = 'secure-kafka-constructs.aws-cdk.EmrCluster';

  /** The cluster's id. */
  public readonly clusterId: string;

  /** The nodes' role. Every job on the cluster can use it. */
  public readonly role: iam.IRole;

  /** The nodes' security group, which lets everything out. */
  public readonly connections: ec2.Connections;

  /** The cluster's own `hadoop` user. A job that has it needs a `kafkaIdentity` too. */
  public readonly hadoopIdentity: KerberosIdentity;

  /** @internal */
  public readonly _users: string[];
  /** @internal */
  public readonly _software: Software;
  /** @internal */
  public readonly _stepBucket: s3.IBucket;

  constructor(scope: Construct, id: string, props: EmrClusterProps) {
    super(scope, id);
    props = injected(EmrCluster, scope, id, props);
    const network = createNetwork(this, props);
    const { releaseLabel, certificates, logBucket, coreNodes = 2, users = [], removalPolicy = DEFAULT_REMOVAL } = props;
    const { applications = ['Hadoop', 'Flink', 'Spark'], instanceType = 'm6g.xlarge' } = props;
    const kerberos = checkGiven(
      this,
      'kerberos',
      props.kerberos?._choice,
      'Use EmrKerberos.dedicatedKdc() or its like.',
    );
    if (!isDeferred(String(releaseLabel)) && !/^emr-7\.\d+\.\d+$/.test(releaseLabel)) {
      refuse(this, `releaseLabel ${shown(releaseLabel)} is not one of EMR 7`, "Write it as 'emr-7.13.0'.");
    }
    checkInteger(this, 'coreNodes', coreNodes, 1);
    checkRemoval(this, removalPolicy);
    checkKnownLength(this, 'applications', applications, "the cluster's entries for them");
    checkKnownLength(this, 'users', users, 'which accounts are created');
    users.forEach((user) => checkLiteralName(this, 'user', user, USER));
    if (props.encryptionKey) checkKey(this, 'encryptionKey', props.encryptionKey);
    if (!logBucket) {
      const message =
        "The logs of its jobs' containers stay on the nodes, and go with them. To keep them, give it a logBucket. That replaces a cluster that is deployed.";
      warn(this, 'noLogBucket', message);
    }

    this._stepBucket = stepBucketOf(this);
    const key = props.encryptionKey ?? createKey(this, 'diskKey');
    if (!props.encryptionKey) key.applyRemovalPolicy(removalPolicy);
    const certificatesPath = certificates && `${certificates.bucketName}/${certificates.objectKey}`;
    const roles = createRoles(this, {
      place: placeOf(this),
      subnetId: network.subnet.subnetId,
      keyArn: key.keyArn,
      stepBucketArn: this._stepBucket.bucketArn,
      logBucketArn: logBucket?.bucketArn,
      logKeyArn: logBucket?.encryptionKey?.keyArn,
      certificatesArn: certificatesPath && `arn:${Stack.of(this).partition}:s3:::${certificatesPath}`,
    });
    const security = new emr.CfnSecurityConfiguration(this, 'Security', {
      securityConfiguration: {
        AuthenticationConfiguration: { KerberosConfiguration: kerberosConfiguration(this, kerberos) },
        EncryptionConfiguration: encryptionOf(key.keyArn, certificatesPath),
        InstanceMetadataServiceConfiguration: { MinimumInstanceMetadataServiceVersion: 2, HttpPutResponseHopLimit: 1 },
      },
    });

    const group = (instanceCount: number): emr.CfnCluster.InstanceGroupConfigProperty => ({
      instanceCount,
      instanceType: String(instanceType),
    });
    const resource = new emr.CfnCluster(this, 'Resource', {
      name: stableName(pathOf(this), 64),
      releaseLabel,
      applications: applications.map((name) => ({ name })),
      serviceRole: roles.service.roleName,
      jobFlowRole: roles.profile.instanceProfileName,
      securityConfiguration: security.ref,
      kerberosAttributes: kerberosAttributes(this, kerberos, () => this.newPassword()),
      logUri: logBucket?.s3UrlForObject(EMR_LOG_PREFIX),
      bootstrapActions: users.length > 0 ? [...new Set(users)].sort().map(addUser) : undefined,
      instances: {
        ec2SubnetId: network.subnet.subnetId,
        emrManagedMasterSecurityGroup: network.nodes.securityGroupId,
        emrManagedSlaveSecurityGroup: network.nodes.securityGroupId,
        serviceAccessSecurityGroup: network.service.securityGroupId,
        masterInstanceGroup: group(1),
        coreInstanceGroup: group(coreNodes),
        keepJobFlowAliveWhenNoSteps: true,
      },
      tags: [MANAGED_TAG],
    });
    resource.node.addDependency(...network.ready);
    resource.applyRemovalPolicy(removalPolicy);
    acknowledge(resource, 'EMR4', 'The disks are encrypted. The rule does not look inside EncryptionConfiguration.');
    retainWith(this, [props.vpc, network.subnet, network.nodes, network.service, key, ...Object.values(roles)]);
    security.applyRemovalPolicy(removalPolicy);

    this.clusterId = resource.ref;
    this.role = roles.nodes;
    this.connections = network.nodes.connections;
    this.hadoopIdentity = {
      principal: `hadoop/_HOST@${kerberos.realm}`,
      keytab: SecretSource.fromFile('/etc/hadoop.keytab'),
    };
    this._users = users;
    this._software = { releaseLabel, applications };
  }

  /** Submits a job with each deployment that changes it. The step and its IAM policy go into the job's stack. */
  public addJob(job: IYarnJob, options: EmrJobOptions = {}): EmrJobStep {
    return new EmrJobStep(job?.node ? (job as Construct) : this, 'Step', { ...options, cluster: this, job });
  }

  private newPassword(): secretsmanager.ISecret {
    const generateSecretString = { passwordLength: 48, excludePunctuation: true };
    const secret = new secretsmanager.Secret(this, 'KdcAdminPassword', { generateSecretString });
    acknowledge(secret, 'SMG4', 'The KDC takes its password once, when the cluster starts.');
    return secret;
  }
}

function addUser(user: string): emr.CfnCluster.BootstrapActionConfigProperty {
  return { name: `Add ${user}`, scriptBootstrapAction: { path: 'file:/usr/bin/sudo', args: ['useradd', '--', user] } };
}

function encryptionOf(keyArn: string, certificatesPath?: string): object {
  const certificates = { CertificateProviderType: 'PEM', S3Object: `s3://${certificatesPath}` };
  return {
    EnableAtRestEncryption: true,
    AtRestEncryptionConfiguration: {
      LocalDiskEncryptionConfiguration: {
        EncryptionKeyProviderType: 'AwsKms',
        AwsKmsKey: keyArn,
        EnableEbsEncryption: true,
      },
    },
    EnableInTransitEncryption: certificatesPath !== undefined,
    ...(certificatesPath && { InTransitEncryptionConfiguration: { TLSCertificateConfiguration: certificates } }),
  };
}

interface EmrRoles {
  readonly nodes: iam.Role;
  readonly profile: iam.InstanceProfile;
  readonly service: iam.Role;
}

// Inline, so that the permissions stay with a role that is retained.
function createRoles(cluster: Construct, resources: EmrResources): EmrRoles {
  const nodes = new iam.Role(cluster, 'NodeRole', {
    assumedBy: new iam.ServicePrincipal('ec2.amazonaws.com'),
    inlinePolicies: { Node: documentOf(nodeStatements(resources)) },
  });
  const service = new iam.Role(cluster, 'ServiceRole', {
    assumedBy: new iam.ServicePrincipal('elasticmapreduce.amazonaws.com'),
    managedPolicies: [iam.ManagedPolicy.fromAwsManagedPolicyName('service-role/AmazonEMRServicePolicy_v2')],
    inlinePolicies: { Service: documentOf(serviceStatements(resources, nodes.roleArn)) },
  });
  acknowledge(
    nodes,
    'IAM5',
    "The nodes write any number of logs, and a record for each job, under those files' prefixes.",
  );
  acknowledge(service, 'IAM4', 'AWS keeps this policy in step with EMR, and it acts only on tagged resources.');
  return { nodes, service, profile: new iam.InstanceProfile(cluster, 'InstanceProfile', { role: nodes }) };
}

/**
 * Holds each step's log, and a record of where each job runs. It belongs to the stack, so that a cluster under a new
 * construct id finds the records of the old one.
 */
function stepBucketOf(cluster: Construct): s3.IBucket {
  const stack = Stack.of(cluster);
  return childOf(stack, 'SecureKafkaEmrSteps', (id) => {
    const bucket = new s3.Bucket(stack, id, {
      enforceSSL: true,
      encryption: s3.BucketEncryption.S3_MANAGED,
      blockPublicAccess: s3.BlockPublicAccess.BLOCK_ALL,
      lifecycleRules: [{ prefix: STEP_LOG_PREFIX, expiration: Duration.days(30) }],
      // The log of a first deployment that fails is needed just when that stack is rolled back.
      removalPolicy: RemovalPolicy.RETAIN,
    });
    acknowledge(bucket, 'S1', 'It holds only logs, and a line for each job.');
    new CfnOutput(bucket, 'Logs', {
      value: bucket.s3UrlForObject(STEP_LOG_PREFIX),
      description: "The logs of EMR's steps",
    });
    return bucket;
  });
}

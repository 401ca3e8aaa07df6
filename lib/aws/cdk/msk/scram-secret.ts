import { Fn, Stack } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as kms from 'aws-cdk-lib/aws-kms';
import * as secretsmanager from 'aws-cdk-lib/aws-secretsmanager';
import { Construct } from 'constructs';
import { readSecret } from '../../rules/iam/statements';
import { PASSWORD, secretName } from '../../rules/msk/physical-names';
import { acknowledge } from '../shared/cdk-nag';
import { guardCopiedName } from '../shared/overrides';

export interface ScramSecretProps {
  readonly clusterName: string;
  readonly username: string;
  readonly key: kms.IKey;
  /** From `claimPrincipal()`. */
  readonly nameEnding: string;
}

/**
 * A user's secret. CDK's own would write grants into the key's policy, which would change the cluster's stack with each
 * job, and into a policy of the secret, which would overwrite the one that MSK puts there. This one grants by IAM alone.
 */
export class ScramSecret extends secretsmanager.Secret {
  public override readonly encryptionKey: kms.IKey;
  public override readonly secretName: string;

  constructor(scope: Construct, id: string, { clusterName, username, key, nameEnding }: ScramSecretProps) {
    const deployment = Fn.select(0, Fn.split('-', Fn.select(2, Fn.split('/', Stack.of(scope).stackId))));
    const name = secretName(clusterName, username, deployment) + nameEnding;
    super(scope, id, {
      secretName: name,
      // Any change here gives every deployed user a new password.
      generateSecretString: {
        secretStringTemplate: JSON.stringify({ [PASSWORD.usernameField]: username }),
        generateStringKey: PASSWORD.passwordField,
        passwordLength: PASSWORD.length,
        excludePunctuation: true,
      },
    });
    (this.node.defaultChild as secretsmanager.CfnSecret).kmsKeyId = key.keyArn;
    acknowledge(this, 'SMG4', 'Rotating in place would lock a running client out. A second user rotates it.');
    this.encryptionKey = key;
    this.secretName = name;
    guardCopiedName(this, 'Name', {
      copies: "Its clients' properties, and the policy that lets the cluster's function associate it,",
      fix: 'The name comes from clusterName and username, so change those.',
    });
  }

  public override grantRead(grantee: iam.IGrantable, versionStages?: string[]): iam.Grant {
    const [read, decrypt] = readSecret(this.stack.region, this.secretArn, this.encryptionKey.keyArn);
    const stages = versionStages && { 'ForAnyValue:StringEquals': { 'secretsmanager:VersionStage': versionStages } };
    const actions = [...read.actions, 'secretsmanager:DescribeSecret'];
    return iam.Grant.addToPrincipal({ grantee, actions, resourceArns: read.resources, conditions: stages }).combine(
      iam.Grant.addToPrincipal({ grantee, ...decrypt, resourceArns: decrypt.resources }),
    );
  }
}

import { GetParameterCommand, SSMClient } from '@aws-sdk/client-ssm';
import { digest } from '../../../core/naming/stable-name';
import { clientOptions } from '../shared/aws';
import { unlessMissing } from '../shared/not-yet';
import { Resource } from '../shared/resource';
import { askAdmin, isGone, OnCluster } from './cluster';

interface Properties extends OnCluster {
  readonly Principal: string;
  readonly Rules: string[];
  /** The SSM parameter that holds the principal and then the rules of the stack's present template, one a line. */
  readonly CurrentRules: string;
}

const ssm = new SSMClient(clientOptions());

/**
 * All ACLs of one principal.
 *
 * A running job needs its old ACLs until it has been updated, and again if that is rolled back. So an Update only adds,
 * and returns a new physical id. CloudFormation deletes the losing id once the outcome is settled, and that Delete
 * removes whatever the parameter no longer lists.
 */
export const acls: Resource<Properties> = {
  physicalId: ({ ClusterArn, Principal, Rules }) => `acls-${digest(JSON.stringify([ClusterArn, Principal, Rules]))}`,

  async apply({ type, properties, oldProperties, physicalId, memo }) {
    const { ClusterArn, Principal, Rules } = properties;
    if (type === 'Create' && !memo.needsCleanUp) await askAdmin(ClusterArn, { action: 'reach' });
    memo.needsCleanUp = true;

    // An Update that keeps its id undoes one that failed half way. No Delete follows, so it cleans up itself.
    const undone = physicalId === acls.physicalId(properties) ? oldProperties : undefined;
    const remove = undone?.Principal === Principal ? undone.Rules.filter((rule) => !Rules.includes(rule)) : [];
    await askAdmin(ClusterArn, { action: 'changeAcls', acls: { principal: Principal, add: Rules, remove } });
  },

  async remove({ properties: { ClusterArn, Principal, Rules, CurrentRules } }) {
    if (await isGone(ClusterArn)) return;
    const reply = await unlessMissing(ssm.send(new GetParameterCommand({ Name: CurrentRules })));
    const [principal, ...current] = reply?.Parameter?.Value?.split('\n') ?? [];
    // If the parameter still lists this very set, nothing has replaced it: the principal itself is going.
    const replaced = principal === Principal && current.join('\n') !== Rules.join('\n');
    const remove = replaced ? Rules.filter((rule) => !current.includes(rule)) : Rules;
    await askAdmin(ClusterArn, { action: 'changeAcls', acls: { principal: Principal, add: [], remove } });
  },
};

import { isDeepStrictEqual } from 'node:util';
import { evaluate, Scope } from '../../../../lib/cli/expressions/cloudformation';
import { LiveResource } from '../aws/account';
import { needsReplacing } from './create-only';
import { dependencies } from './dependencies';
import { ResourceType } from './resource-type';

export interface Deployed {
  readonly template: any;
  readonly resources: Map<string, LiveResource>;
  resourceType(type: string): ResourceType;
}

const UNKNOWN = '{{changeSet:KNOWN_AFTER_APPLY}}';
const ATTRIBUTES = ['Metadata', 'DeletionPolicy', 'UpdateReplacePolicy'];

/** What a change set lists. `scope` gives the values of now, which hold for all but new and replaced resources. */
export function changesTo(deployed: Deployed, { Resources }: any, scope: Scope): object[] {
  const planned = new Map<string, any>();
  const plan = (id: string): any => {
    if (!planned.has(id)) planned.set(id, deployed.resources.has(id) ? modification(id) : { Action: 'Add' });
    return planned.get(id);
  };
  const isNew = (id: string): boolean =>
    id in Resources && (plan(id)?.Action === 'Add' || plan(id)?.Replacement === 'True');
  const after: Scope = {
    ...scope,
    ref: (name) => (isNew(name) ? UNKNOWN : scope.ref(name)),
    attribute: (id, name) => (isNew(id) ? UNKNOWN : scope.attribute(id, name)),
    fallBack: (name, argument) => (name === 'Fn::GetAZs' ? scope.fallBack(name, argument) : UNKNOWN),
  };

  function modification(id: string): object | undefined {
    const [old, next] = [deployed.resources.get(id)!, Resources[id]];
    const properties = evaluate(next.Properties ?? {}, after);
    const { replacedBy } = deployed.resourceType(old.type);
    const changed = Object.keys({ ...old.properties, ...properties })
      .filter((name) => !isDeepStrictEqual(old.properties[name], properties[name]))
      .map((Name) => {
        const replaces = needsReplacing(old, { ...old.properties, [Name]: properties[Name] }, replacedBy);
        const isDynamic = dependencies({ Properties: next.Properties?.[Name] }).some(isNew);
        // A custom resource decides that for itself.
        const otherwise = old.type.startsWith('Custom::') ? 'Conditionally' : 'Never';
        return detail(
          { Attribute: 'Properties', Name, RequiresRecreation: replaces ? 'Always' : otherwise },
          isDynamic,
        );
      });
    const others = ATTRIBUTES.filter((name) => !isDeepStrictEqual(deployed.template.Resources[id][name], next[name]));
    const Details = [...changed, ...others.map((Attribute) => detail({ Attribute, RequiresRecreation: 'Never' }))];
    if (Details.length === 0) return undefined;

    const requires = (answer: string): boolean => Details.some(({ Target }) => Target.RequiresRecreation === answer);
    const Replacement = requires('Always') ? 'True' : requires('Conditionally') ? 'Conditional' : 'False';
    return { Action: 'Modify', Replacement, Details };
  }

  return Object.keys({ ...deployed.template.Resources, ...Resources }).flatMap((LogicalResourceId) => {
    const live = deployed.resources.get(LogicalResourceId);
    const change = LogicalResourceId in Resources ? plan(LogicalResourceId) : { Action: 'Remove' };
    const ResourceType = live?.type ?? Resources[LogicalResourceId].Type;
    const ResourceChange = { ...change, LogicalResourceId, PhysicalResourceId: live?.id, ResourceType };
    return change ? [{ Type: 'Resource', ResourceChange }] : [];
  });
}

function detail(Target: Record<string, string>, isDynamic = false) {
  return { Target, Evaluation: isDynamic ? 'Dynamic' : 'Static', ChangeSource: 'DirectModification' };
}

import { Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';

/** A stack's template, with each intrinsic function as text such as `<Kafka.Arn>`, and logical ids without hashes. */
export class Readable {
  public readonly resources: Record<string, any>;

  constructor(stack: Stack) {
    const { Resources = {} } = Template.fromStack(stack).toJSON();
    this.resources = Object.fromEntries(
      Object.entries<any>(Resources).map(([id, resource]) => [
        short(id),
        { ...readable(resource), DependsOn: (resource.DependsOn ?? []).map(short) },
      ]),
    );
  }

  public ids(type: string): string[] {
    return Object.keys(this.resources).filter((id) => this.resources[id].Type === type);
  }

  /** The properties of every resource of a type. */
  public all(type: string): any[] {
    return this.ids(type).map((id) => this.resources[id].Properties);
  }

  public one(type: string): any {
    expect(this.ids(type)).toHaveLength(1);
    return this.all(type)[0];
  }

  public configuration(job = 'Totals'): any {
    return this.resources[job].Properties.ApplicationConfiguration;
  }

  public group(id: string, job?: string): Record<string, string> {
    const { PropertyGroups } = this.configuration(job).EnvironmentProperties;
    return PropertyGroups.find((group: any) => group.PropertyGroupId === id).PropertyMap;
  }

  /** A role's statements, inline and attached, with their actions as a list. */
  public statements(role: string): any[] {
    const attached = this.all('AWS::IAM::Policy').filter(({ Roles }) => [`<${role}>`, role].includes(Roles[0]));
    return [...(this.resources[role]?.Properties.Policies ?? []), ...attached]
      .flatMap((policy) => policy.PolicyDocument.Statement)
      .map((statement) => ({ ...statement, Action: [statement.Action].flat() }));
  }

  public statementsFor(role: string, action: string): any[] {
    return this.statements(role).filter((statement) => statement.Action.includes(action));
  }

  /** The types of all that a resource waits for, directly or not. */
  public typesBefore(id: string): string[] {
    const before = new Set<string>();
    const visit = (from: string): void => {
      const named = [...JSON.stringify(this.resources[from].Properties ?? {}).matchAll(/<(\w+)[.>]/g)].map(
        (it) => it[1],
      );
      for (const other of [...this.resources[from].DependsOn, ...named].filter((it) => this.resources[it])) {
        if (!before.has(other)) visit((before.add(other), other));
      }
    };
    visit(id);
    return [...new Set([...before].map((other) => this.resources[other].Type))];
  }
}

/** The warnings and errors that constructs have put on a stack. */
export function messagesOf(stack: Stack): string[] {
  return stack.node
    .findAll()
    .flatMap((construct) => construct.node.metadata)
    .filter(({ type }) => /^aws:cdk:(warning|error)$/.test(type))
    .map(({ data }) => data);
}

function short(logicalId: string): string {
  return logicalId.replace(/[0-9A-F]{8}$/, '');
}

function readable(value: any): any {
  if (Array.isArray(value)) return value.map(readable);
  if (typeof value !== 'object' || value === null) return value;
  if (value.Ref) return `<${short(value.Ref).replace('AWS::', '')}>`;
  if (value['Fn::GetAtt']) return `<${short(value['Fn::GetAtt'][0])}.${value['Fn::GetAtt'][1]}>`;
  if (value['Fn::ImportValue']) return '<import>';
  if (value['Fn::Sub']) return value['Fn::Sub'];
  if (value['Fn::Select']) return JSON.stringify(value).includes('AWS::StackId') ? '<deployment>' : '<select>';
  if (value['Fn::Join']) {
    const [separator, parts] = value['Fn::Join'];
    return readable(parts).join(separator);
  }
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, readable(inner)]));
}

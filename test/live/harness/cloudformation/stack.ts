import { randomUUID } from 'node:crypto';
import { evaluate, Scope } from '../../../../lib/cli/expressions/cloudformation';
import { arn, Created, Inventory, LiveResource, PSEUDO_PARAMETERS } from '../aws/account';
import type { Parameter } from './api/parameters';
import { changesTo } from './changes';
import { withConditionsApplied } from './conditions';
import { needsReplacing } from './create-only';
import { checkUnused, dependencies } from './dependencies';
import { History } from './history';
import { inOrder } from './in-order';
import { HalfCreated, ResourceContext, ResourceType } from './resource-type';

export interface StackWorld extends Pick<Scope, 'importValue' | 'stackOutput'> {
  readonly inventory: Inventory;
  resourceType(type: string): ResourceType;
}

/** What a caller of the API sent, and can read back. */
export interface StackRequest {
  readonly template: any;
  readonly parameters: Parameter[];
  readonly roleArn?: string;
}

export interface Version {
  readonly template: any;
  readonly parameters: Record<string, unknown>;
  readonly request?: StackRequest;
}

/** One stack, which is created, updated, rolled back, cleaned up and deleted in CloudFormation's order. */
export class Stack {
  public readonly id: string;
  public readonly history = new History();
  public outputs: Record<string, any> = {};
  public exports: Record<string, any> = {};
  /** Each as `Create LogicalId`, once it has succeeded. */
  public readonly events: string[] = [];
  private currentStatus = '';
  private version: Version = { template: { Resources: {} }, parameters: {} };
  private readonly resources = new Map<string, LiveResource>();
  /** What a replacement has left behind, until the clean-up. */
  private readonly superseded = new Map<string, LiveResource>();

  constructor(
    private readonly world: StackWorld,
    public readonly name: string,
  ) {
    this.id = arn('cloudformation', `stack/${name}/${randomUUID()}`);
    this.enter('REVIEW_IN_PROGRESS');
  }

  public get status(): string {
    return this.currentStatus;
  }

  public get isBusy(): boolean {
    return this.status.endsWith('_IN_PROGRESS') && this.status !== 'REVIEW_IN_PROGRESS';
  }

  public get request(): StackRequest | undefined {
    return this.version.request;
  }

  /** The one resource of this type whose logical id starts so. */
  public resourceOf(type: string | RegExp, idPrefix = ''): LiveResource {
    const found = [...this.resources].filter(
      ([id, live]) => live.type.match(type)?.[0] === live.type && id.startsWith(idPrefix),
    );
    if (found.length !== 1) throw new Error(`${this.name} has ${found.length} of ${type} starting '${idPrefix}'.`);
    return found[0][1];
  }

  /** As ListStackResources gives them. A resource is listed until it has been deleted. */
  public get summaries(): Record<string, string>[] {
    return [...this.resources].map(([LogicalResourceId, { id, type }]) => ({
      LogicalResourceId,
      PhysicalResourceId: id,
      ResourceType: type,
      ResourceStatus: 'CREATE_COMPLETE',
    }));
  }

  public physicalIdOf(logicalId: string): string | undefined {
    return this.resources.get(logicalId)?.id;
  }

  public changesTo(next: Version): object[] {
    const deployed = { ...this.world, template: this.version.template, resources: this.resources };
    return changesTo(deployed, this.decided(next).template, this.scope(next));
  }

  /** Rejects with the first failure, after the rollback. */
  public async deploy(given: Version): Promise<void> {
    const [previous, next] = [this.version, this.decided(given)];
    const verb = this.resources.size === 0 ? 'CREATE' : 'UPDATE';
    this.enter(`${verb}_IN_PROGRESS`, 'User Initiated');
    try {
      await this.converge(next);
    } catch (error) {
      const rollback = verb === 'CREATE' ? 'ROLLBACK' : 'UPDATE_ROLLBACK';
      this.enter(`${rollback}_IN_PROGRESS`);
      await this.rollBack(previous, next).catch((second) => {
        this.enter(`${rollback}_FAILED`);
        throw new Error(`The rollback failed: ${second.message}\nIt followed: ${(error as Error).message}`);
      });
      this.enter(`${rollback}_COMPLETE`);
      throw error;
    }
    this.version = next;
    if (verb === 'UPDATE') this.enter('UPDATE_COMPLETE_CLEANUP_IN_PROGRESS');
    await this.cleanUp(previous.template, next.template, false);
    this.publishOutputs();
    this.enter(`${verb}_COMPLETE`);
  }

  public async destroy(): Promise<void> {
    this.enter('DELETE_IN_PROGRESS', 'User Initiated');
    await this.cleanUp(this.version.template, { Resources: {} }, false);
    this.enter('DELETE_COMPLETE');
  }

  /** Ends an operation that has failed with no rollback, so that whoever polls the stack stops waiting. */
  public giveUp(error: Error): void {
    if (this.isBusy) this.enter(`${this.status.split('_')[0]}_FAILED`, error.message);
  }

  private enter(ResourceStatus: string, ResourceStatusReason?: string): void {
    this.currentStatus = ResourceStatus;
    const own = {
      LogicalResourceId: this.name,
      PhysicalResourceId: this.id,
      ResourceType: 'AWS::CloudFormation::Stack',
    };
    this.history.add({ ...own, ResourceStatus, ResourceStatusReason });
  }

  private decided(version: Version): Version {
    return { ...version, template: withConditionsApplied(version.template, this.scope(version)) };
  }

  private async rollBack(previous: Version, failed: Version): Promise<void> {
    // A replaced resource is not updated again: the old one takes its place back, and the new one is cleaned up.
    for (const [id, old] of this.superseded) {
      this.superseded.set(id, this.resources.get(id)!);
      this.resources.set(id, old);
    }
    await this.converge(previous);
    await this.cleanUp(failed.template, previous.template, true);
  }

  private converge(version: Version): Promise<void> {
    const { Resources } = version.template;
    return inOrder(
      Object.keys(Resources),
      (id) => dependencies(Resources[id]),
      (id) => this.apply(id, Resources[id].Type, evaluate(Resources[id].Properties ?? {}, this.scope(version))),
    );
  }

  private async apply(logicalId: string, type: string, properties: any): Promise<void> {
    const old = this.resources.get(logicalId);
    if (old && JSON.stringify(old.properties) === JSON.stringify(properties)) return;

    const handler = this.world.resourceType(type);
    const context = this.context(logicalId, type);
    const inPlace = old && !needsReplacing(old, properties, handler.replacedBy);
    const record = ({ id, attributes }: Created): void => {
      const live = { id, attributes, type, properties };
      if (old?.id === id) this.world.inventory.delete(old);
      else if (old) this.superseded.set(logicalId, old);
      this.resources.set(logicalId, live);
      this.world.inventory.add(live);
    };
    const subject = () => ({
      LogicalResourceId: logicalId,
      ResourceType: type,
      PhysicalResourceId: this.physicalIdOf(logicalId),
    });
    await this.history.follow(old ? 'UPDATE' : 'CREATE', subject, async () => {
      try {
        record(
          inPlace
            ? ((await handler.update?.(old, properties, context)) ?? old)
            : await handler.create(properties, context),
        );
        this.events.push(`${inPlace ? 'Update' : 'Create'} ${logicalId}`);
      } catch (error) {
        // Recorded as if it had worked, so that the rollback sends it the Update or the Delete that undoes it.
        if (error instanceof HalfCreated) record({ ...old, id: error.id });
        throw error;
      }
    });
  }

  private cleanUp(from: any, to: any, rollingBack: boolean): Promise<void> {
    const ids = Object.keys(from.Resources).filter(
      (id) => this.superseded.has(id) || (this.resources.has(id) && !to.Resources[id]),
    );
    const all = Object.keys(from.Resources);
    const dependants = (id: string): string[] => all.filter((it) => dependencies(from.Resources[it]).includes(id));
    return inOrder(all, dependants, async (id) => {
      if (!ids.includes(id)) return;
      const { DeletionPolicy, UpdateReplacePolicy } = from.Resources[id];
      const replaced = this.superseded.has(id);
      const holder = replaced ? this.superseded : this.resources;
      const policy = replaced ? !rollingBack && UpdateReplacePolicy : DeletionPolicy;
      const live = holder.get(id)!;
      const subject = { LogicalResourceId: id, ResourceType: live.type, PhysicalResourceId: live.id };
      if (policy !== 'Retain' && (policy !== 'RetainExceptOnCreate' || rollingBack)) {
        await this.history.follow(
          'DELETE',
          () => subject,
          () => this.delete(id, live),
        );
      } else {
        this.history.add({ ...subject, ResourceStatus: 'DELETE_SKIPPED' });
      }
      holder.delete(id);
    });
  }

  private async delete(logicalId: string, live: LiveResource): Promise<void> {
    checkUnused(this.world.inventory, live);
    await this.world.resourceType(live.type).delete?.(live, this.context(logicalId, live.type));
    this.world.inventory.delete(live);
    this.events.push(`Delete ${logicalId}`);
  }

  private publishOutputs(): void {
    const outputs = Object.entries<any>(evaluate(this.version.template.Outputs ?? {}, this.scope(this.version)));
    this.outputs = Object.fromEntries(outputs.map(([name, { Value }]) => [name, Value]));
    this.exports = Object.fromEntries(outputs.flatMap(([, it]) => (it.Export ? [[it.Export.Name, it.Value]] : [])));
  }

  private scope({ parameters }: Version): Scope {
    const known = { ...PSEUDO_PARAMETERS, 'AWS::StackId': this.id, 'AWS::StackName': this.name, ...parameters };
    const missing = (what: string): never => {
      throw new Error(`${what} is not known.`);
    };
    return {
      ...this.world,
      fallBack(name, [index]) {
        if (name === 'Fn::GetAZs') return ['a', 'b', 'c'].map((zone) => PSEUDO_PARAMETERS['AWS::Region'] + zone);
        throw new Error(
          name === 'Fn::Select'
            ? `Fn::Select cannot select nonexistent value at index ${index}.`
            : `The harness does not know ${name}.`,
        );
      },
      ref: (name) => (name in known ? (known as any)[name] : (this.resources.get(name)?.id ?? missing(name))),
      attribute: (id, name) => this.resources.get(id)?.attributes?.[name] ?? missing(`${id}.${name}`),
    };
  }

  private context(logicalId: string, type: string): ResourceContext {
    return { stackId: this.id, logicalId, type };
  }
}

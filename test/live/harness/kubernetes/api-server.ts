import { TerraformType } from '../terraform/provider';

export interface KubernetesObject {
  readonly apiVersion: string;
  readonly kind: string;
  readonly metadata: { readonly name: string; readonly namespace: string; readonly labels?: Record<string, string> };
  readonly [field: string]: any;
}

/** Acts on the objects of one kind. `apply` returns the object's status, and fails where that would never be ready. */
export interface Controller {
  apply(object: KubernetesObject): Promise<object | void> | object | void;
  remove?(object: KubernetesObject): unknown;
}

export const READY = { conditions: [{ type: 'Ready', status: 'True' }] };

const identity = ({ apiVersion, kind, metadata }: any): string =>
  [apiVersion, kind, metadata.namespace, metadata.name].join();

/** Holds objects, and hands each change to its controller. */
export class ApiServer {
  public readonly controllers: Record<string, Controller> = {};
  private readonly objects = new Map<string, KubernetesObject>();
  private readonly secrets = new Map<string, Record<string, string>>();

  public readonly terraformTypes: Record<string, TerraformType> = {
    kubernetes_manifest: {
      replaces: (old, next) => identity(old.manifest) !== identity(next.manifest),
      create: ({ manifest, wait }) => {
        if (this.objects.has(identity(manifest))) throw new Error(`${identity(manifest)} exists already.`);
        return this.apply(manifest, wait);
      },
      update: (_old, { manifest, wait }) => this.apply(manifest, wait),
      delete: async ({ manifest }) => {
        await this.controllers[manifest.kind]?.remove?.(manifest);
        this.objects.delete(identity(manifest));
      },
    },
  };

  public all(kind?: string): KubernetesObject[] {
    return [...this.objects.values()].filter((object) => !kind || object.kind === kind);
  }

  public get(kind: string, namespace: string, name: string): KubernetesObject {
    const found = this.all(kind).find(({ metadata }) => metadata.namespace === namespace && metadata.name === name);
    if (!found) throw new Error(`There is no ${kind} ${namespace}/${name}.`);
    return found;
  }

  /** A Secret's entries, which can be changed in place. */
  public secret(namespace: string, name: string): Record<string, string> {
    const found = this.secrets.get(`${namespace}/${name}`);
    if (!found) throw new Error(`There is no Secret ${namespace}/${name}.`);
    return found;
  }

  public putSecret(namespace: string, name: string, entries: Record<string, string>): void {
    this.secrets.set(`${namespace}/${name}`, entries);
  }

  /** The values of all Secrets. */
  public secretValues(): string[] {
    return [...this.secrets.values()].flatMap(Object.values);
  }

  private async apply(object: KubernetesObject, wait: any): Promise<void> {
    const status = await this.controllers[object.kind]?.apply(object);
    this.objects.set(identity(object), object);
    const valueAt = (path: string) => path.split('.').reduce((value: any, key) => value?.[key], { status });
    const unmet = [
      ...Object.entries<string>(wait?.fields ?? {}).filter(
        ([path, pattern]) => !new RegExp(pattern).test(valueAt(path)),
      ),
      ...(wait?.condition ?? []).filter(
        ({ type, status: wanted }: any) =>
          !valueAt('status.conditions')?.some((it: any) => it.type === type && it.status === wanted),
      ),
    ];
    if (unmet.length > 0) throw new Error(`${identity(object)} would never meet ${JSON.stringify(unmet)}.`);
  }
}

import { join } from 'node:path';
import { Workspace } from '../../../lib/rehearsal/machine/workspace';
import { ApiServer } from './kubernetes/api-server';
import { FlinkOperator } from './kubernetes/flink-operator';
import { Objects } from './kubernetes/objects';
import { Strimzi } from './kubernetes/strimzi';
import { Workloads } from './kubernetes/workloads';
import { Provider, Terraform } from './terraform/terraform';
import { Dns } from './tools/dns';
import { newWorkspace } from './tools/runs';
import { kubernetesPrograms } from './tools/software';

/** A Kubernetes cluster on loopback: the real API server and Terraform provider, and stand-ins for operators and nodes. */
export class Kubernetes {
  /** `others` are further providers for its Terraform. */
  public static async start(...others: Provider[]): Promise<Kubernetes> {
    const workspace = newWorkspace();
    const api = new Objects(await ApiServer.start(workspace));
    const env = { KUBE_CONFIG_PATH: join(workspace.root, '.kube/config') };
    const own = { name: 'kubernetes', folder: kubernetesPrograms().provider, env };
    const terraform = new Terraform(workspace, [own, ...others]);
    const kubernetes = new Kubernetes(workspace, api, terraform);
    await api.follow();
    return kubernetes;
  }

  public readonly dns: Dns;
  public readonly strimzi: Strimzi;
  public readonly flink: FlinkOperator;

  private constructor(
    public readonly workspace: Workspace,
    public readonly api: Objects,
    public readonly terraform: Terraform,
  ) {
    this.dns = new Dns(workspace);
    this.strimzi = new Strimzi(workspace, api, this.dns);
    this.flink = new FlinkOperator(workspace, api, this.dns, this.strimzi);
    const workloads = new Workloads(workspace, api, this.dns);
    Object.assign(api.controllers, this.strimzi.controllers, this.flink.controllers, workloads.controllers);
  }

  public async stop(): Promise<void> {
    const [error] = this.api.errors;
    await this.workspace.close();
    await this.terraform.stop();
    if (error) throw error;
  }
}

import { once } from 'node:events';
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { QUICK_JVM, Workspace } from '../../../../lib/rehearsal/machine/workspace';
import { Dns } from '../tools/dns';
import { issue } from '../tools/pki';
import { apicurioJar, keycloakHome } from '../tools/software';
import { eventually } from '../tools/wait';
import { Controller, KubernetesObject, Objects, READY } from './objects';
import { Pod } from './pod';

const ROLLED_OUT = { replicas: 1, updatedReplicas: 1, readyReplicas: 1, availableReplicas: 1 };

/** Runs the real Keycloak and Apicurio for their images, and stands in for cert-manager. */
export class Workloads {
  /** By image. Deployments of one image share a process, since each takes long to start. */
  private readonly addresses = new Map<string, string>();

  constructor(
    private readonly workspace: Workspace,
    private readonly api: Objects,
    private readonly dns: Dns,
  ) {}

  public readonly controllers: Record<string, Controller> = {
    Deployment: { apply: async (deployment) => (await this.run(deployment), ROLLED_OUT) },
    Service: {
      apply: ({ metadata, spec }) => {
        const { containers } = this.api.get('Deployment', metadata.namespace, spec.selector.app).spec.template.spec;
        this.dns.add(`${metadata.name}.${metadata.namespace}.svc`, this.addresses.get(containers[0].image));
      },
    },
    Certificate: {
      apply: ({ metadata: { namespace }, spec }) => {
        const { ca } = this.api.get('Issuer', namespace, spec.issuerRef.name).spec;
        const secret = ca && this.api.secret(namespace, ca.secretName);
        const issuer = secret && { certificate: secret['tls.crt'], key: secret['tls.key'] };
        const { certificate, key } = issue(this.workspace, spec.commonName, issuer, spec.dnsNames);
        this.api.putSecret(namespace, spec.secretName, { 'tls.crt': certificate, 'tls.key': key });
        return READY;
      },
    },
  };

  private async run({ metadata, spec }: KubernetesObject): Promise<void> {
    const { containers, volumes } = spec.template.spec;
    const { image, args = [], readinessProbe } = containers[0];
    if (this.addresses.has(image)) return;
    const address = Dns.newAddress();
    this.addresses.set(image, address);
    const pod = new Pod(this.workspace, this.api, metadata.namespace, volumes, containers[0]);
    const [name, version] = image.split('/').at(-1).split(':');

    if (name === 'keycloak') {
      const home = join(pod.root, 'home');
      cpSync(keycloakHome(version), home, { recursive: true });
      mkdirSync(join(home, 'data'), { recursive: true });
      symlinkSync(pod.local('/opt/keycloak/data/import'), join(home, 'data/import'));
      const env = {
        ...pod.env,
        JAVA_OPTS_APPEND: [...QUICK_JVM.filter((it) => !it.endsWith('GC')), ...this.dns.jvmOptions].join(' '),
      };
      const all = [...args.map((arg: string) => pod.local(arg)), `--http-host=${address}`];
      this.workspace.start(name, join(home, 'bin/kc.sh'), all, { env });
    } else {
      this.workspace.java(name, [
        ...this.dns.jvmOptions,
        `-Dquarkus.http.host=${address}`,
        '-jar',
        apicurioJar(version),
      ]);
    }
    await eventually(async () => {
      const socket = connect(readinessProbe.tcpSocket.port, address);
      await once(socket, 'connect');
      socket.destroy();
    });
  }
}

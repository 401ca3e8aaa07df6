import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { IncomingMessage } from 'node:http';
import { request } from 'node:https';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { freePort } from '../../../../lib/rehearsal/machine/ports';
import { Workspace } from '../../../../lib/rehearsal/machine/workspace';
import { kubernetesPrograms } from '../tools/software';
import { eventually } from '../tools/wait';
import { customResources } from './definitions';

export const NAMESPACES = ['flink', 'streams'];

const APIS = [
  'api',
  'apps',
  ...[
    'apiextensions',
    'apiregistration',
    'authorization',
    'rbac.authorization',
    'admissionregistration',
    'coordination',
    'scheduling',
    'networking',
    'discovery',
  ].map((group) => `${group}.k8s.io`),
];

/** The real kube-apiserver on etcd, with the operators' CRDs. Its client's configuration is in the workspace's home. */
export class ApiServer {
  public static async start(workspace: Workspace): Promise<ApiServer> {
    const { bin } = kubernetesPrograms();
    const folder = workspace.folder('kubernetes');
    const file = (name: string, content: string) => (writeFileSync(join(folder, name), content), join(folder, name));
    const [etcd, peer] = [`http://127.0.0.1:${await freePort()}`, `http://127.0.0.1:${await freePort()}`];
    workspace.start('etcd', join(bin, 'etcd'), [
      ...[
        `--data-dir=${folder}/etcd`,
        '--unsafe-no-fsync',
        `--listen-client-urls=${etcd}`,
        `--advertise-client-urls=${etcd}`,
      ],
      ...[`--listen-peer-urls=${peer}`, `--initial-advertise-peer-urls=${peer}`, `--initial-cluster=default=${peer}`],
    ]);

    const [port, token] = [await freePort(), randomBytes(16).toString('hex')];
    const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    const key = file('accounts.key', String(privateKey.export({ type: 'sec1', format: 'pem' })));
    workspace.start(
      'kube-apiserver',
      join(bin, 'kube-apiserver'),
      [
        ...[
          `--etcd-servers=${etcd}`,
          '--bind-address=127.0.0.1',
          '--advertise-address=127.0.0.1',
          `--secure-port=${port}`,
        ],
        ...[`--cert-dir=${folder}`, `--token-auth-file=${file('tokens.csv', `${token},admin,1,system:masters`)}`],
        ...['--service-account-issuer=https://localhost', `--service-account-key-file=${key}`],
        ...[`--service-account-signing-key-file=${key}`, '--service-cluster-ip-range=10.0.0.0/24'],
        ...['--authorization-mode=RBAC', '--endpoint-reconciler-type=none'],
        // The provider parses the schema of every API that is served, at each start.
        `--runtime-config=api/all=false,${APIS.map((api) => `${api}/v1=true`).join()}`,
        '--enable-priority-and-fairness=false',
        // No controller runs that would release a claim. The others need APIs that are off.
        '--disable-admission-plugins=StorageObjectInUseProtection,RuntimeClass,DefaultStorageClass,PersistentVolumeClaimResize',
      ],
      { env: { GOGC: '400' } },
    );
    const certificate = join(folder, 'apiserver.crt');
    const server = new ApiServer(port, token, certificate);
    await eventually(() => server.call('GET', '/readyz'));

    const cluster = { server: `https://127.0.0.1:${port}`, 'certificate-authority': certificate };
    const [name, context] = ['test', { cluster: 'test', user: 'test' }];
    const config = { clusters: [{ name, cluster }], users: [{ name, user: { token } }], contexts: [{ name, context }] };
    mkdirSync(join(workspace.root, '.kube'));
    writeFileSync(join(workspace.root, '.kube/config'), JSON.stringify({ ...config, 'current-context': name }));

    for (const each of NAMESPACES) await server.call('POST', '/api/v1/namespaces', { metadata: { name: each } });
    await Promise.all(
      customResources().map(async (definition) => {
        await server.call('POST', '/apis/apiextensions.k8s.io/v1/customresourcedefinitions', definition);
        const { group, names, versions } = definition.spec;
        await eventually(async () =>
          expect(JSON.stringify(await server.call('GET', `/apis/${group}/${versions[0].name}`))).toContain(
            `"${names.plural}"`,
          ),
        );
      }),
    );
    return server;
  }

  private constructor(
    private readonly port: number,
    private readonly token: string,
    private readonly certificate: string,
  ) {}

  public async call(method: string, path: string, body?: object): Promise<any> {
    const response = await this.open(method, path, body);
    const answer = await text(response);
    if (response.statusCode! >= 300) throw new Error(`${method} ${path}: ${answer}`);
    return answer.startsWith('{') ? JSON.parse(answer) : answer;
  }

  /** Reports each object of a collection, and then each change, until the server ends. */
  public async watch(path: string, listener: (type: string, object: any) => void): Promise<void> {
    // It refuses while its cache of a new kind fills.
    const lines = await eventually(async () => {
      const response = await this.open('GET', `${path}?watch=true&resourceVersion=0&timeoutSeconds=3600`);
      if (response.statusCode !== 200) throw new Error(await text(response));
      return createInterface(response);
    });
    lines.on('error', () => undefined);
    lines.on('line', (line) => {
      const { type, object } = JSON.parse(line);
      listener(type, object);
    });
  }

  /** Whether the server's own RBAC lets a service account read a Secret. */
  public async mayRead(namespace: string, account: string, name: string): Promise<boolean> {
    const resourceAttributes = { namespace, verb: 'get', resource: 'secrets', name };
    const spec = { user: `system:serviceaccount:${namespace}:${account}`, resourceAttributes };
    return (await this.call('POST', '/apis/authorization.k8s.io/v1/subjectaccessreviews', { spec })).status.allowed;
  }

  private open(method: string, path: string, body?: object): Promise<IncomingMessage> {
    const type = method === 'PATCH' ? 'application/merge-patch+json' : 'application/json';
    const headers = { authorization: `Bearer ${this.token}`, 'content-type': type };
    return new Promise((resolve, reject) =>
      request(
        { host: '127.0.0.1', port: this.port, method, path, headers, ca: readFileSync(this.certificate) },
        resolve,
      )
        .on('error', reject)
        .end(body && JSON.stringify(body)),
    );
  }
}

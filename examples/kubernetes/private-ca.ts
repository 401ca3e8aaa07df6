import { Manifest } from '@cdktf/provider-kubernetes/lib/manifest';
import { Construct } from 'constructs';
import { SecretKey } from 'secure-kafka-constructs/kubernetes';
import { object } from './supporting-objects';

/** A CA from cert-manager, which the Flink operator needs anyway. Its keys never pass through Terraform. */
export class PrivateCa {
  public readonly certificate: SecretKey;
  private readonly issuer: Manifest;

  constructor(
    private readonly scope: Construct,
    private readonly name: string,
  ) {
    const root = object(scope, 'cert-manager.io/v1 Issuer', `${name}-root`, { spec: { selfSigned: {} } });
    const own = this.request(name, { isCA: true, commonName: name, issuerRef: { name: `${name}-root` } }, root);
    const spec = { ca: { secretName: name } };
    this.issuer = object(scope, 'cert-manager.io/v1 Issuer', name, { spec }, { dependsOn: [own] });
    this.certificate = { secretName: name, key: 'tls.crt' };
  }

  /** A certificate, in the Secret of this name. */
  public issue(secretName: string, spec: object): Manifest {
    return this.request(secretName, { ...spec, issuerRef: { name: this.name } }, this.issuer);
  }

  private request(secretName: string, spec: object, issuer: Manifest): Manifest {
    // Kafka reads no other encoding of a key.
    const body = { spec: { ...spec, secretName, privateKey: { encoding: 'PKCS8' } } };
    const wait = { condition: [{ type: 'Ready', status: 'True' }] };
    return object(this.scope, 'cert-manager.io/v1 Certificate', secretName, body, { wait, dependsOn: [issuer] });
  }
}

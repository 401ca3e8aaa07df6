import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { unzipSync } from 'fflate';
import { Workspace } from '../../../../lib/rehearsal/machine/workspace';
import { PSEUDO_PARAMETERS } from '../aws/account';
import { Moto } from '../aws/moto';

/** The files that a deployment uploads, and the folders from which functions run. */
export class Assets {
  private readonly buckets = new Set<string>();
  private readonly uploaded = new Set<string>();
  private readonly folders = new Map<string, string>();

  constructor(
    private readonly moto: Moto,
    private readonly workspace: Workspace,
  ) {}

  /** Does what the CDK CLI does before a deployment. A folder is not zipped: only functions use one, and in place. */
  public async publish(manifestFile: string): Promise<void> {
    const { files } = JSON.parse(readFileSync(manifestFile, 'utf8'));
    for (const { source, destinations } of Object.values<any>(files)) {
      const [{ bucketName, objectKey }] = Object.values<any>(destinations);
      const path = resolve(dirname(manifestFile), source.path);
      if (source.packaging !== 'file') this.folders.set(objectKey, path);
      if (source.packaging !== 'file' || this.uploaded.has(objectKey)) continue;

      const bucket = bucketName.replace(/\$\{(.+?)\}/g, (_: string, name: string) => PSEUDO_PARAMETERS[name]);
      if (!this.buckets.has(bucket)) await this.moto.createBucket(bucket);
      this.buckets.add(bucket);
      await this.moto.putObject(bucket, objectKey, readFileSync(path));
      this.uploaded.add(objectKey);
    }
  }

  /** Makes sure of a function's code. Unless `publish` knows its folder, that is a zip which has to be in S3. */
  public async fetch({ S3Bucket, S3Key }: Record<string, string>): Promise<void> {
    if (!this.folders.has(S3Key)) this.unpack(S3Key, await this.moto.getObject(S3Bucket, S3Key));
  }

  public unpack(objectKey: string, archive: Buffer): void {
    const folder = this.workspace.folder('code');
    for (const [name, content] of Object.entries(unzipSync(archive, { filter: (it) => !it.name.endsWith('/') }))) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), content);
    }
    this.folders.set(objectKey, folder);
  }

  public folder(objectKey: string): string {
    return this.folders.get(objectKey)!;
  }
}

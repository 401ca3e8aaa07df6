import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { App } from 'cdktf';
import { Construct } from 'constructs';
import { zipSync } from 'fflate';
import { FolderArchive } from '../../../core/jar/folder-archive';
import { stableName } from '../../../core/naming/stable-name';
import { refuse, shown } from '../../../core/validation/errors';
import { checkCodeKey } from '../../rules/flink/application-settings';
import { locate, ObjectReference } from '../kafka/provided-value';
import { CodeAsset } from './code-asset';

export interface CodeLocation extends ObjectReference {
  readonly version?: string;
  /** Set for local code. */
  readonly asset?: CodeAsset;
}

/** An application's code: a jar, or for Python a zip. */
export class FlinkCode {
  /**
   * Code from a local jar, zip or folder, which Terraform uploads to `bucketName` under a key derived from its content.
   * If the job needs the config providers or aws-msk-iam-auth and the jar lacks them, a copy of the jar that includes
   * them is uploaded instead. For a bucket encrypted with a customer managed KMS key, pass that key too.
   */
  public static fromAsset(path: string, bucketName: string, encryptionKeyArn?: string): FlinkCode {
    return new FlinkCode((application) => {
      const found = typeof path === 'string' ? statSync(path, { throwIfNoEntry: false }) : undefined;
      if (!found?.isDirectory() && !(found?.isFile() && /\.(jar|zip)$/i.test(path))) {
        refuse(
          application,
          `code ${shown(path)} is not a jar or a zip that exists, nor a folder`,
          'Build it, or check the path.',
        );
      }
      const bucket = { bucketName, encryptionKeyArn };
      const asset = new CodeAsset(application, path, found.isDirectory() ? zipFolder(application, path) : path, bucket);
      return { ...bucket, key: asset.key, asset };
    });
  }

  /**
   * Code from an S3 object in the application's region. Terraform loads new code only when the key or version changes.
   * Run `secure-kafka jar` on the jar before you upload it.
   */
  public static fromBucket(reference: ObjectReference, objectVersion?: string): FlinkCode {
    return new FlinkCode((application) => {
      checkCodeKey(application, locate(application, reference).key);
      return { ...reference, version: objectVersion };
    });
  }

  /** @internal */
  public readonly _bind: (application: Construct) => CodeLocation;

  private constructor(bind: (application: Construct) => CodeLocation) {
    this._bind = bind;
  }
}

/** More would need Zip64. */
const MAX_ZIP_ENTRIES = 65_535;

/**
 * Returns the path of a zip that has the same bytes on every machine. cdktf's own archives hold the files' times, and
 * fail on a path with a space.
 */
function zipFolder(application: Construct, path: string): string {
  const outdir = resolve(App.of(application).outdir);
  const folder = new FolderArchive(path);
  // The app's output may be inside the folder, and would change the zip at each synthesis.
  const isOutput = (name: string): boolean => resolve(path, name).startsWith(outdir + sep);
  const holdsOutput = outdir.startsWith(resolve(path) + sep);
  const names = [...folder.names].filter((name) => !(holdsOutput && isOutput(name))).sort();
  if (names.length === 0 || names.length > MAX_ZIP_ENTRIES) {
    const problem = `the folder ${shown(path)} has ${names.length} files, and code needs 1 to ${MAX_ZIP_ENTRIES}`;
    refuse(application, problem, 'Check the path, or give a zip of your own.');
  }
  const files = names.map((name) => {
    const isExecutable = (statSync(join(path, name)).mode & 0o100) !== 0;
    return [name, [folder.read(name), { attrs: (isExecutable ? 0o100755 : 0o100644) * 2 ** 16 }]];
  });
  const target = join(outdir, 'folders', stableName([application.node.path], 100), 'code.zip');
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, zipSync(Object.fromEntries(files), { mtime: new Date(2000, 0, 1), os: 3 }));
  return target;
}

import { relative, resolve, sep } from 'node:path';
import { WithMetadata } from './access-metadata';

// What `secure-kafka rehearse` cannot read from a template. Like the access metadata, it is kept beside the synthesised
// output and is never deployed. Fields may only be added.

export const FACTS_METADATA_TYPE = 'secure-kafka:facts';

/** Where a framework has resolved it, any text may have become an expression. */
export interface RehearsalFacts {
  readonly job?: {
    readonly path: string;
    /** The name of its role, to which the app's policies are attached. */
    readonly role: string;
    /** The local file or folder that its code was read from, relative to the folder of its stack's template. */
    readonly code?: string;
  };
  /** The SSM parameter from which a published cluster is imported. */
  readonly clusterParameter?: string;
}

export function addRehearsalFacts({ node }: WithMetadata, facts: RehearsalFacts): void {
  node.addMetadata(FACTS_METADATA_TYPE, facts, { stackTrace: false });
}

/** A path that is the same wherever the project is checked out. */
export function pathFrom(folder: string, path: string): string {
  return relative(resolve(folder), resolve(path)).replaceAll(sep, '/');
}

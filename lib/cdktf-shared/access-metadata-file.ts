import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ISynthesisSession, TerraformStack } from 'cdktf';
import { Construct, IConstruct } from 'constructs';
import {
  ACCEPTED_METADATA_TYPE,
  ACCESS_METADATA_FILE,
  accessMetadataOf,
  addAccessMetadata,
  ClientDescription,
  DescribedRules,
  metadataOf,
  TOPIC_METADATA_TYPE,
} from '../core/access/access-metadata';
import { FACTS_METADATA_TYPE } from '../core/access/rehearsal-facts';
import { resolveIn } from './construct-ids';
import { verbatimDeep } from './escaping';

// cdktf exports no way to add a file to its output but this well-known symbol.
const CUSTOM_SYNTHESIS = Symbol.for('cdktf/customSynthesis');
const ID = 'SecureKafkaNotes';

export function addStackAccessMetadata(
  client: Construct,
  cluster: IConstruct,
  description: ClientDescription,
  access: DescribedRules,
): void {
  addAccessMetadata(client, cluster, description, access);
  writeAccessMetadataFile(client);
}

/** Has the metadata of a client's stack written to a file beside the stack's configuration. */
export function writeAccessMetadataFile(client: Construct): void {
  const stack = TerraformStack.of(client);
  if (stack.node.tryFindChild(ID)) return;
  const onSynthesize = ({ manifest }: ISynthesisSession): void => {
    const all = stack.node.findAll();
    const content = {
      notes: accessMetadataOf(all),
      topics: metadataOf(all, TOPIC_METADATA_TYPE),
      facts: metadataOf(all, FACTS_METADATA_TYPE),
      accepted: metadataOf(all, ACCEPTED_METADATA_TYPE),
    };
    writeFileSync(
      join(manifest.outdir, manifest.forStack(stack).workingDirectory, ACCESS_METADATA_FILE),
      JSON.stringify(resolveIn(stack, verbatimDeep(content))),
    );
  };
  Object.defineProperty(new Construct(stack, ID), CUSTOM_SYNTHESIS, { value: { onSynthesize } });
}

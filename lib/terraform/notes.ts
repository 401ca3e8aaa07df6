import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ISynthesisSession, TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { Access, noteAccess, NOTES_FILE, notesOf } from '../core/access-note';
import { resolveIn } from './placement';
import { verbatimDeep } from './text';

// cdktf exports no way to add a file to its output but this well-known symbol.
const CUSTOM_SYNTHESIS = Symbol.for('cdktf/customSynthesis');
const ID = 'SecureKafkaNotes';

/** Notes an access, for a file beside the stack's configuration. */
export function noteStackAccess(client: Construct, access: Access): void {
  noteAccess(client, access);
  const stack = TerraformStack.of(client);
  if (stack.node.tryFindChild(ID)) return;
  const onSynthesize = ({ manifest }: ISynthesisSession): void => {
    const notes = resolveIn(stack, verbatimDeep(notesOf(stack.node.findAll())));
    writeFileSync(
      join(manifest.outdir, manifest.forStack(stack).workingDirectory, NOTES_FILE),
      JSON.stringify({ notes }),
    );
  };
  Object.defineProperty(new Construct(stack, ID), CUSTOM_SYNTHESIS, { value: { onSynthesize } });
}

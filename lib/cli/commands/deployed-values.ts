import { readJson } from '../readers/json-file';
import { Json, StackOutput, Text, Unknown } from '../readers/model';

/** The values that a deployment has settled, by their keys, as far as the outputs in these files tell them. */
export function deployedValues(outputs: StackOutput[], files: string[]): Map<string, string> {
  const contents = files.map(readJson);
  const values = new Map<string, string>();
  for (const { stack, name, value: text } of outputs) {
    // As `cdk deploy --outputs-file` writes it, or as `terraform output -json` does.
    const value = contents
      .map((content: Json) => content[stack]?.[name] ?? content[name]?.value)
      .find((it) => it !== undefined);
    const unknowns = text.filter((piece): piece is Unknown => typeof piece !== 'string');
    if (value === undefined || typeof value === 'object' || unknowns.length !== 1) continue;
    const at = text.indexOf(unknowns[0]);
    const [whole, before, after] = [String(value), text.slice(0, at).join(''), text.slice(at + 1).join('')];
    if (whole.startsWith(before) && whole.endsWith(after))
      values.set(unknowns[0].key, whole.slice(before.length, whole.length - after.length));
  }
  return values;
}

export function fillIn(text: Text, values: Map<string, string>, onMissing: (unknown: Unknown) => void): string {
  return text
    .map((piece) => (typeof piece === 'string' ? piece : (values.get(piece.key) ?? (onMissing(piece), ''))))
    .join('');
}

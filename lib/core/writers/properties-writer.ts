import { sortedEntries } from '../ordering/sorted-entries';
import { replaceNow, Replacer } from '../tokens/replacements';

const SHORT_ESCAPES: Record<string, string> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t', '\f': '\\f' };

/** A `.properties` file in ASCII, which reads the same as ISO-8859-1 and as UTF-8. */
export function propertiesFile(properties: Record<string, string>, replace?: Replacer): string {
  return sortedEntries(Object.entries(properties))
    .map(([key, value]) => `${escape(key).replace(/[ =:#!]/g, '\\$&')}=${propertyValue(value, replace)}\n`)
    .join('');
}

export function propertyValue(value: string, replace: Replacer = replaceNow): string {
  return replace(value, Object.entries(SHORT_ESCAPES).slice(0, 3), escape).replace(/^ /, '\\ ');
}

function escape(text: string): string {
  return text.replace(
    /\\|[^ -~]/g,
    (character) => SHORT_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

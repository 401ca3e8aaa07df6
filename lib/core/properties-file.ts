import { sortedEntries } from './stable-name';

const SHORT_ESCAPES: Record<string, string> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t', '\f': '\\f' };

/** A `.properties` file in ASCII, which reads the same as ISO-8859-1 and as UTF-8. */
export function propertiesFile(properties: Record<string, string>): string {
  return sortedEntries(Object.entries(properties))
    .map(([key, value]) => `${escape(key).replace(/[ =:#!]/g, '\\$&')}=${escape(value).replace(/^ /, '\\ ')}\n`)
    .join('');
}

function escape(text: string): string {
  return text.replace(
    /\\|[^ -~]/g,
    (character) => SHORT_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

const ESCAPES: Record<string, string> = { '\\': '\\\\', '"': '\\"', '\n': '\\n', '\r': '\\r' };

/** A value for `sasl.jaas.config`. Every option is quoted: the parser rejects a bare number and drops a bare path. */
export function jaasConfig(loginModule: string, options: Record<string, string | undefined> = {}): string {
  const quoted = Object.entries(options).map(([name, value]) =>
    value === undefined ? '' : ` ${name}="${value.replace(/[\\"\n\r]/g, (character) => ESCAPES[character])}"`,
  );
  return `${loginModule} required${quoted.join('')};`;
}

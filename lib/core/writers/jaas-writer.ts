const ESCAPES: Record<string, string> = { '\\': '\\\\', '"': '\\"', '\n': '\\n', '\r': '\\r' };

/** A value for `sasl.jaas.config`. Every option is quoted: the parser rejects a bare number and drops a bare path. */
export function jaasConfig(loginModule: string, options: Record<string, string | undefined> = {}): string {
  const quoted = Object.entries(options).map(([name, value]) =>
    value === undefined ? '' : ` ${name}="${escape(value)}"`,
  );
  return `${loginModule} required${quoted.join('')};`;
}

function escape(value: string): string {
  const escaped = value.replace(/[\\"\n\r]/g, (character) => ESCAPES[character]);
  // Left open, a `${` would swallow the config provider's token of a later option. So its `$` is written in octal.
  return escaped.replace(/\$(?=\{[^}]*$)/g, '\\044');
}

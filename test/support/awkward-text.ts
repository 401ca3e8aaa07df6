import fc from 'fast-check';

const PIECES = [
  ...[
    "'",
    '"',
    '`',
    ';',
    '\\',
    '\\\\',
    '\\n',
    '\\u0041',
    '\n',
    '\r\n',
    '\t',
    ' ',
    '--',
    '//',
    '/*',
    '*/',
    '#',
    '=',
    ':',
    ',',
  ],
  ...['$', '$$', '%', '%%', '{', '}', '${', '%{', '$${', '$(', ')', '$(LC_ALL)', '~}', '$&', '<', '|'],
  ...['é', 'ß', '日本', '😀', 'a', '1e5', '-1', 'END;', 'EXECUTE STATEMENT SET BEGIN'],
];

/** Text with everything that some layer gives a meaning to. */
export const awkwardText = fc
  .array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 8 })
  .map((parts) => parts.join(''));

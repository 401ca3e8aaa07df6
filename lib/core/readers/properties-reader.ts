import { basename } from 'node:path';
import type { Node } from 'jsonc-parser';
import { Owner, refuse, shown } from '../validation/errors';
import { TOO_DEEP, tooDeepAt } from './nesting';
import { checkWritten, lineFinder, readUserText, WrittenEntry } from './user-file';

/** How a file of properties is read. */
export interface PropertiesFileOptions {
  /**
   * The id of the property group that a `.properties` file becomes.
   *
   * @default - the file's name without its extension
   */
  readonly groupId?: string;

  /**
   * The property groups (of a JSON file) or keys (of a `.properties` file) to leave out, such as those that sources and
   * sinks derive.
   *
   * @default - nothing is left out
   */
  readonly exclude?: string[];
}

type Groups = Map<string, WrittenEntry[]>;
type PlaceOf = (line: number) => string;

/** The groups of a `flink-application-properties-dev.json`, or a `.properties` file as one group. */
export function readPropertyFile(
  owner: Owner,
  path: string,
  options: PropertiesFileOptions = {},
): [string, Record<string, string>][] {
  const shownPath = shown(path);
  const subject = `file ${shownPath}`;
  const text = readUserText(owner, subject, path);
  const { groupId = basename(path).replace(/\.properties$/i, ''), exclude = [] } = options;
  const placeOf: PlaceOf = (line) => `line ${line} of ${shownPath}`;
  const isJson = /\.json$/i.test(path) || /^\s*[[{]/.test(text);
  if (isJson && options.groupId !== undefined)
    refuse(
      owner,
      `${subject} names its own groups`,
      groupId === '' ? 'Give it a name that ends in .json.' : 'Leave groupId out.',
    );

  const groups: Groups = isJson
    ? parseGroups(owner, text, placeOf)
    : new Map([[groupId, parseProperties(owner, text, placeOf)]]);
  const names = new Set(isJson ? groups.keys() : groups.get(groupId)!.map(({ key }) => key));
  if (names.size === 0) refuse(owner, `${subject} holds no property`, 'Check that it was saved.');
  for (const name of exclude.filter((each) => !names.has(each))) {
    refuse(owner, `${shown(name)} in exclude is not in ${subject}`, 'Check its spelling.');
  }
  const excluded = new Set(exclude);
  return [...groups]
    .filter(([id]) => !(isJson && excluded.has(id)))
    .map(([id, all]) => {
      const entries = all.filter(({ key }) => isJson || !excluded.has(key));
      checkWritten(owner, entries);
      return [id, Object.fromEntries(entries.map(({ key, value }) => [key, value]))];
    });
}

// The parsers are loaded on first use, since most apps read no such file.
/* eslint-disable @typescript-eslint/no-require-imports */

function parseProperties(owner: Owner, text: string, placeOf: PlaceOf): WrittenEntry[] {
  const { Properties } = require('properties-file/parser') as typeof import('properties-file/parser');
  const broken = /^(?![ \t]*[#!]).*?(?<!\\)(\\\\)*\\u(?![0-9a-f]{4})/im.exec(text);
  if (broken) {
    refuse(
      owner,
      `${placeOf(lineFinder(text)(broken.index))} has a \\u that four hex digits do not follow`,
      'Double the backslash.',
    );
  }
  return new Properties(text)
    .getProperties()
    .map(({ key, value, startingLineNumber }) => ({ key, value, place: placeOf(startingLineNumber) }));
}

const PASTED: Record<string, string> = {
  '\u201c': 'a typographic quote',
  '\u201d': 'a typographic quote',
  '`': 'a Markdown fence',
};

const AS_GROUPS = 'Write it as [{ "PropertyGroupId": "…", "PropertyMap": { … } }].';

function parseGroups(owner: Owner, text: string, placeOf: PlaceOf): Groups {
  const json = require('jsonc-parser') as typeof import('jsonc-parser');
  const lineAt = lineFinder(text);
  const at = ({ offset }: { offset: number }): string => placeOf(lineAt(offset));
  const tooDeep = tooDeepAt(json.stripComments(text, ' '));
  if (tooDeep !== undefined) refuse(owner, `${at({ offset: tooDeep })} ${TOO_DEEP}`, AS_GROUPS);
  const errors: import('jsonc-parser').ParseError[] = [];
  const root = json.parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (errors.length > 0) {
    const [{ offset, error }] = errors;
    const cause =
      PASTED[text[offset]] ??
      json
        .printParseErrorCode(error)
        .replace(/\B[A-Z]/g, ' $&')
        .toLowerCase();
    refuse(owner, `${at(errors[0])} is not JSON: ${cause}`, 'Mend it.');
  }
  const expect = (node: Node | undefined, type: string, parent: Node): Node =>
    node?.type === type
      ? node
      : refuse(owner, `${at(node ?? parent)} is not part of a list of property groups`, AS_GROUPS);
  const entryOf = ({ children }: Node): WrittenEntry => {
    const [key, value] = children!;
    if (!['string', 'number', 'boolean'].includes(value.type)) {
      refuse(owner, `${shown(key.value)} at ${at(key)} is not text`, 'Give it a value in quotes.');
    }
    // A number as it was written, so that 1.10 does not become 1.1.
    return {
      key: key.value,
      value: value.type === 'string' ? value.value : text.substr(value.offset, value.length),
      place: at(key),
    };
  };

  const groups: Groups = new Map();
  for (const group of root ? expect(root, 'array', root).children! : []) {
    const fields = expect(group, 'object', group).children!.map(({ children }) => children!);
    checkWritten(
      owner,
      fields.map(([key]) => ({ key: key.value, value: '', place: at(key) })),
    );
    const field = (name: string, type: string): Node =>
      expect(fields.find(([key]) => key.value === name)?.[1], type, group);
    const id = field('PropertyGroupId', 'string');
    if (groups.has(id.value)) refuse(owner, `group ${shown(id.value)} at ${at(id)} is there twice`, 'Keep one.');
    groups.set(id.value, field('PropertyMap', 'object').children!.map(entryOf));
  }
  return groups;
}

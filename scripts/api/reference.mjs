// The API reference: a page for each entry point, from the comments in the source.
import { isOurs, membersOf, nameOf, parentsOf } from './signatures.mjs';

const prose = ({ summary, remarks } = {}) => [summary, remarks].filter(Boolean).join(' ').replace(/\s+/g, ' ');
// Outside code, a renderer would take `<name>` for a tag.
const text = (markdown) => markdown.replace(/`[^`]*`|</g, (match) => (match === '<' ? '\\<' : match));

function itemOf({ signature, docs = {} }) {
  const fallback = docs.default?.replace(/\s+/g, ' ').replace(/\.$/, '');
  const value = fallback && (fallback.startsWith('- ') ? fallback.slice(2) : `\`${fallback}\``);
  const description = text([prose(docs), value && `Default: ${value}.`].filter(Boolean).join(' '));
  return `- \`${signature}\`${description && `\\\n  ${description}`}`;
}

export function referenceOf(entry, entries) {
  const link = (name) => {
    const home = [entry, ...entries].find(({ types }) => types.some((type) => type.name === name));
    return `[${name}](${home === entry ? '' : `${home.id}.md`}#${name.toLowerCase()})`;
  };
  const sectionOf = (type) => {
    const parents = parentsOf(type).map((fqn) => (isOurs(fqn) ? link(nameOf(fqn)) : `\`${fqn}\``));
    const members = membersOf(type).sort((a, b) => Number(!!a.optional) - Number(!!b.optional));
    return [
      `### ${type.name}`,
      text(prose(type.docs)),
      parents.length > 0 && `Has the members of ${parents.join(', ')}.`,
      members.map(itemOf).join('\n'),
    ];
  };
  const groups = [
    ['Classes', (type) => type.kind === 'class'],
    ['Props and options', (type) => type.datatype],
    ['Interfaces', (type) => type.kind === 'interface' && !type.datatype],
    ['Enums', (type) => type.kind === 'enum'],
  ].map(([title, belongs]) => [title, entry.types.filter(belongs)]);

  const blocks = [
    `# ${entry.module}`,
    'Generated from the source by `npm run api`.',
    groups
      .filter(([, types]) => types.length > 0)
      .map(([title, types]) => [`## ${title}`, types.map(({ name }) => link(name)).join(', '), types.map(sectionOf)]),
  ];
  return `${blocks.flat(Infinity).filter(Boolean).join('\n\n')}\n`;
}

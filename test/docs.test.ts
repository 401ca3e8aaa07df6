import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { COMMITS } from './live/releases';

const ROOT = join(__dirname, '..');
const read = (file: string) => readFileSync(join(ROOT, file), 'utf8');
const DOCS = (readdirSync(join(ROOT, 'docs'), { recursive: true }) as string[])
  .filter((file) => file.endsWith('.md'))
  .map((file) => join('docs', file));
const PAGES = ['README.md', 'CONTRIBUTING.md', ...DOCS];

const withoutCode = (page: string) => read(page).replace(/^```[^]*?^```/gm, '');
const linksOf = (page: string) =>
  [...withoutCode(page).matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].map(([link, path, anchor]) => ({
    link,
    file: path ? join(dirname(page), path) : page,
    anchor,
  }));
const anchorsOf = (page: string) =>
  [...withoutCode(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('every link leads to a file, and to a heading in it', () => {
  const broken = PAGES.flatMap((page) =>
    linksOf(page)
      .filter(({ file, anchor }) => !existsSync(join(ROOT, file)) || (anchor && !anchorsOf(file).includes(anchor)))
      .map(({ link }) => `${page} ${link}`),
  );
  expect(broken).toEqual([]);
});

test('the README leads to every page', () => {
  const linked = linksOf('README.md').map(({ file }) => file);
  expect(DOCS.filter((page) => !linked.includes(page))).toEqual([]);
});

test('the README says that nothing has run on AWS where it says how to deploy', () => {
  const paragraphs = read('README.md').split('\n\n');
  expect(paragraphs.find((text) => text.includes('cdk deploy'))).toContain('Nothing here has run on AWS');
});

describe('the version', () => {
  const { version } = JSON.parse(read('package.json'));
  const earlier = Object.keys(COMMITS);

  test('is higher than that of each earlier release', () => {
    const all = [...earlier, version];
    expect([...new Set(all)].sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))).toEqual(all);
  });

  test.each([
    ['README.md', `version ${version}`],
    ['docs/upgrading.md', `release ${version}`],
    ['docs/tutorial.md', `secure-kafka-constructs-${version}.tgz`],
    ['docs/python-and-java.md', `<version>${version}</version>`],
    ['examples/java/pom.xml', `<version>${version}</version>`],
    ['package-lock.json', `"name": "secure-kafka-constructs",\n  "version": "${version}"`],
  ])('stands in %s', (file, text) => expect(read(file)).toContain(text));

  test('of an earlier release is on the page about upgrading, and no other page speaks of one', () => {
    for (const each of earlier) expect(read('docs/upgrading.md')).toContain(`## From ${each}`);
    const names = [...earlier, ...Object.values(COMMITS)].map((name) => name.replaceAll('.', '\\.'));
    const mention = new RegExp(`(?<![\\d.])(${names.join('|')})(?![\\d])|first release|this release`);
    expect(PAGES.filter((page) => mention.test(read(page)))).toEqual(['docs/upgrading.md']);
  });
});

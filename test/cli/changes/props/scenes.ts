import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { explained, folderOf } from '../../../support/synthesis';

// Every prop in api/ is changed once in a small app, and the two outputs have to get the verdict that is written here.

const VERDICTS = {
  /** The prop shows only in a check at synthesis, or is not needed in the scene. It may also be harmless. */
  none: 'no change',
  harmless: 'harmless',
  restarts: 'restarts the job',
  /** The same as `widens`, with no warning. */
  named: 'widens access',
  widens: 'widens access',
  loses: 'loses records or state',
  refused: 'refused',
  /** Only for what is outside the app, so that no output shows it. */
  outside: 'not judged',
};

/** A value, or a function of the kit for one that needs the app. */
type Samples = Record<string, unknown>;

export interface Scene<Kit> extends Partial<Record<keyof typeof VERDICTS, Samples>> {
  /** The interfaces whose props it passes on, with spaces between them. */
  readonly of: string;
  build(kit: Kit, props: any): unknown;
}

/** A sample whose older version needs more than the defaults. `both` is in both versions. */
export class Pair {
  constructor(
    public readonly before: unknown,
    public readonly after: unknown,
    public readonly both: Samples = {},
  ) {}
}
export const from = (before: unknown, after: unknown, both?: Samples) => new Pair(before, after, both);
export const beside = (both: Samples, after: unknown) => new Pair(undefined, after, both);

/** The props of each interface that is no construct's, with those that it inherits. */
function interfacesIn(entry: string): Map<string, { props: string[]; parents: string[] }> {
  const lines = readFileSync(join(__dirname, `../../../../api/${entry}.txt`), 'utf8').split('\n');
  const names = lines.flatMap((line) => /^interface (?!I[A-Z])(\w+)$/.exec(line)?.[1] ?? []);
  const found = (pattern: string) => lines.flatMap((line) => new RegExp(pattern).exec(line)?.[1] ?? []);
  return new Map(
    names.map((name) => [
      name,
      { props: found(`^${name}: (\\w+)\\??: `), parents: found(`^${name}: is (?:\\S+\\.)?(\\w+)$`) },
    ]),
  );
}

interface Subject<Kit> {
  readonly entry: string;
  readonly scenes: Scene<Kit>[];
  /** The interfaces that no construct takes as input, with spaces between them. */
  readonly results?: string;
  newKit(): Kit & { app: any };
}

export function testProps<Kit>({ entry, scenes, results = '', newKit }: Subject<Kit>): void {
  const own = interfacesIn(entry);
  const known = new Map([...interfacesIn('core'), ...own]);
  const used = scenes.map((scene) => {
    const names = scene.of.split(' ').filter((name) => known.has(name));
    const props = names.flatMap((name) => known.get(name)!.props);
    const samples = (Object.keys(VERDICTS) as (keyof typeof VERDICTS)[]).flatMap((kind) =>
      Object.entries(scene[kind] ?? {}).flatMap(([prop, value]) =>
        props.includes(prop) ? [{ prop, kind, value }] : [],
      ),
    );
    return { scene, samples, covers: names.flatMap((name) => [name, ...known.get(name)!.parents]) };
  });

  test(`every prop in api/${entry}.txt has a verdict`, () => {
    const isCovered = (name: string, prop: string) =>
      used.some(({ covers, samples }) => covers.includes(name) && samples.some((it) => it.prop === prop));
    const missing = [...own]
      .filter(([name]) => !results.split(' ').includes(name))
      .flatMap(([name, { props, parents }]) => {
        const inherited = parents.flatMap((parent) => own.get(parent)?.props ?? []);
        return props
          .filter((prop) => !inherited.includes(prop) && !isCovered(name, prop))
          .map((prop) => `${name}.${prop}`);
      });
    expect(missing).toEqual([]);
  });

  for (const { scene, samples } of used.filter((it) => it.samples.length > 0)) {
    const synthesised = (given: Samples) => {
      const kit = newKit();
      const values = Object.entries(given).filter(([, value]) => value !== undefined);
      scene.build(kit, Object.fromEntries(values.map(([key, it]) => [key, typeof it === 'function' ? it(kit) : it])));
      return folderOf(kit);
    };
    test(
      scene.of,
      () => {
        let plain: string | undefined;
        const wrong = samples.flatMap(({ prop, kind, value }) => {
          const { before, after, both = {} } = value instanceof Pair ? value : ({ after: value } as Partial<Pair>);
          try {
            const older =
              value instanceof Pair ? synthesised({ ...both, [prop]: before }) : (plain ??= synthesised({}));
            const newer = synthesised({ ...both, [prop]: after });
            const { review, changes, permissions } = explained(newer, '--against', older);
            // All of it is the library's work, so the model may take none for hand-written.
            const stray = permissions!.find(({ cluster }) => cluster === '*');
            if (stray) return [`${prop}: ${stray.reason}`];
            const isJudged = kind === 'outside' || review!.differences.every(({ verdict }) => verdict !== 'not judged');
            const warns = !['none', 'harmless', 'restarts', 'named'].includes(kind);
            const fits = review!.verdict === VERDICTS[kind] || (kind === 'none' && review!.verdict === 'harmless');
            if (fits && isJudged && changes!.warnings.length > 0 === warns) return [];
            const shown = review!.differences.filter((it, index) => it.id || index === 0);
            return [`${prop} is not '${kind}': ${shown.map(({ verdict, text }) => `${verdict}: ${text}`).join(' ')}`];
          } catch (error) {
            return [`${prop}: ${(error as Error).message}`];
          }
        });
        expect(wrong).toEqual([]);
      },
      120_000,
    );
  }
}

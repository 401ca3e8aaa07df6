import { spawnSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { newScratch, sweepCache } from '../../lib/core/jar/cache-scratch';
import { Cached } from '../../lib/rehearsal/machine/cache';
import { tempFolder } from '../support/files';

const usual = process.env.SECURE_KAFKA_CACHE;
let cache: string;
beforeEach(() => void (process.env.SECURE_KAFKA_CACHE = cache = tempFolder()));
afterAll(() => void (process.env.SECURE_KAFKA_CACHE = usual));

async function filled() {
  const fill = jest.fn(async (folder: string) => writeFileSync(join(folder, 'kafka.jar'), 'whole'));
  const cached = new Cached('kafka', 'recipe', fill);
  const fetch = () => cached.fetch({ say() {} });
  await fetch();
  return { fill, fetch, jar: join(cached.folder, 'kafka.jar') };
}

test.each<[string, (jar: string) => void]>([
  ['truncated', (jar) => truncateSync(jar, 2)],
  ['deleted', (jar) => rmSync(jar)],
  ['overwritten', (jar) => (writeFileSync(jar, '\0\0\0\0\0'), utimesSync(jar, 1, 1))],
])('a cached file that was %s is fetched again', async (_, damage) => {
  const { fetch, jar } = await filled();
  damage(jar);
  await fetch();
  expect([readFileSync(jar, 'utf8'), readdirSync(cache).length]).toEqual(['whole', 1]);
});

test('one that was only copied is kept', async () => {
  const { fill, fetch, jar } = await filled();
  cpSync(jar, `${jar}.copy`);
  renameSync(`${jar}.copy`, jar);
  utimesSync(jar, 1, 1);
  await fetch();
  expect(fill).toHaveBeenCalledTimes(1);
});

test("the scratch folders of killed runs are removed, and no others, nor the user's own", () => {
  const { pid } = spawnSync('true');
  const running = newScratch('build');
  for (const prefix of ['build', 'kafka-0123456789ab-partial']) {
    const scratch = newScratch(prefix);
    renameSync(scratch, scratch.replace(`.${process.pid}-`, `.${pid}-`));
  }
  for (const name of ['build-Ab12Cd', 'kafka-0123456789ab-partial-Ab12Cd', 'build-notes', 'build-Recent']) {
    mkdirSync(join(cache, name));
    if (name !== 'build-Recent') utimesSync(join(cache, name), 1, 1);
  }
  sweepCache();
  expect(readdirSync(cache).sort()).toEqual([basename(running), 'build-Recent', 'build-notes'].sort());
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from './files';

// A test imports this before the library, which then finds its handlers' bundles here.

const SETTINGS = '../../lib/aws/rules/resources/handler-settings';
const settings = { ...jest.requireActual(SETTINGS), __esModule: true };
jest.mock(SETTINGS, () => settings);

/** Gives the library the handlers of a made-up release. */
export function useHandlersOf(release: string): void {
  const folder = (settings.HANDLER_BUNDLES = tempFolder());
  for (const name of ['kafka-admin', 'msk-resources', 'flink-runner'])
    for (const ending of ['zip', 'sha256']) writeFileSync(join(folder, `${name}.${ending}`), name + release);
}

import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

/** Under a locale that is not UTF-8, a JVM cannot name a file outside ASCII. */
export const UNICODE_PATHS = { LC_ALL: process.platform === 'darwin' ? 'en_US.UTF-8' : 'C.UTF-8' };

/** Where what has been built or fetched is kept for later runs. */
export function cacheFolder(): string {
  const { SECURE_KAFKA_CACHE, XDG_CACHE_HOME } = process.env;
  return resolve(SECURE_KAFKA_CACHE || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'secure-kafka-constructs'));
}

/** The start of a build tool's output, fit to be shown. */
export function firstLines(output: string): string {
  return (
    output
      // eslint-disable-next-line no-control-regex
      .replace(/\x1b\[[\d;]*m/g, '')
      // A mirror's address can hold a password.
      .replace(/\/\/[^\s/@]+@/g, '//')
      .split(/\r?\n/)
      .filter((line) => line.trim() !== '' && !line.startsWith('WARNING:'))
      .slice(0, 8)
      .join('\n')
  );
}

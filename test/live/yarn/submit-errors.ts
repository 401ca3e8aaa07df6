import { execFileSync } from 'node:child_process';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { clouderaFlink } from '../../../examples/yarn/jobs';
import { TRUSTSTORE_PASSWORD } from '../harness/yarn';
import { Watcher } from '../harness/yarn/gateway-host';
import { bundle, failure, site, yarn } from './site';

/** It comes last, since it gives a principal a new key. */
export function testSubmitErrors(): void {
  describe('submit.sh names the cause', () => {
    let submit: string;
    const attempt = async (changes: Record<string, string> = {}, args = ['--dry-run']) =>
      yarn.gateway.run([submit, ...args], { ...yarn.gateway.flink('1.20'), TRUSTSTORE_PASSWORD, ...changes });
    const inFolder = (change: (folder: string) => void) => {
      const folder = yarn.workspace.folder('gateway');
      for (const name of ['relay.jar', 'truststore.jks', 'totals.keytab'])
        copyFileSync(join(yarn.folder, name), join(folder, name));
      change(folder);
      submit = bundle((app) => clouderaFlink(app, { ...site(), folder }))('submit.sh');
    };
    const remove = (name: string) => (folder: string) => execFileSync('rm', [join(folder, name)]);
    const replace = (principal: string, type?: string) => (folder: string) => {
      remove('totals.keytab')(folder);
      yarn.realms[0].add(principal, join(folder, 'totals.keytab'), type);
    };

    test('of nothing in a dry run, which prints the command and tells of a missing reporter', async () => {
      inFolder(() => undefined);
      expect(await attempt()).toMatchObject({
        status: 0,
        output: expect.stringMatching(/may report no metrics[^]*flink run-application .* relay\.jar --properties/),
      });
    });

    test("of a Flink that is not the job's", async () => {
      expect(await attempt(yarn.gateway.flink('2.2'))).toMatchObject(
        failure('this host has Flink 2.2, and the job is for Flink 1.'),
      );
    });

    test('and removes its secrets when it is interrupted', async () => {
      const env = { ...yarn.gateway.flink('1.20'), TRUSTSTORE_PASSWORD };
      const interrupt: Watcher = (lines, script) => {
        if (!script.killed && lines.join().includes('-appTags secure-kafka-one-keytab')) script.kill('SIGTERM');
      };
      expect((await yarn.gateway.run([submit, '--stop'], env, interrupt)).status).toBe(143);
    });

    test('of a missing password', async () => {
      expect((await attempt({ TRUSTSTORE_PASSWORD: '' })).output).toContain(
        'the variable TRUSTSTORE_PASSWORD is not set',
      );
    });

    test.each<[string, (folder: string) => unknown, RegExp]>([
      ['a missing jar', remove('relay.jar'), /the jar is missing: there is no file .*relay\.jar/],
      ['a missing keytab', remove('totals.keytab'), /the keytab is missing/],
      ['a file that is no keytab', (folder) => writeFileSync(join(folder, 'totals.keytab'), 'text'), /is not a keytab/],
      [
        "another principal's keytab",
        replace('subtotals'),
        /no key for totals@HADOOP.EXAMPLE.COM. It has keys for: subtotals@/,
      ],
      ['a weak key', replace('totals', 'arcfour-hmac'), /only weak encryption types .*arcfour-hmac/],
      ['a key that is out of date', () => undefined, /could not log in/],
    ])('of %s', async (_, change, message) => {
      inFolder(change);
      expect(await attempt({}, [])).toMatchObject(failure(message));
    });
  });
}

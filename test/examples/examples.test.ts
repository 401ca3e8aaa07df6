import { execFileSync } from 'node:child_process';
import { hash } from 'node:crypto';
import { cpSync, readdirSync, readFileSync, realpathSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { App, Stack, Validations } from 'aws-cdk-lib';
import { CfnQueue } from 'aws-cdk-lib/aws-sqs';
import { AwsSolutionsChecks } from 'cdk-nag';
import { addExamples } from '../../examples/stacks';
import { tempFolder } from '../support/files';
import { messagesOf } from '../support/template';

const ROOT = join(__dirname, '../..');
const { context } = JSON.parse(readFileSync(join(ROOT, 'cdk.json'), 'utf8'));

describe('the examples', () => {
  const app = new App({ context: { ...context, 'aws:cdk:bundling-stacks': [] } });
  let stacks: ReturnType<App['synth']>['stacks'];
  let report: any;

  // Deprecated APIs throw here: see test/support/offline.ts.
  beforeAll(() => {
    process.env.CDK_VALIDATION = 'true';
    Validations.of(addExamples(app)).addPlugins(new AwsSolutionsChecks(app));
    stacks = app.synth().stacks;
    report = JSON.parse(readFileSync(join(app.outdir, 'validation-report.json'), 'utf8'));
  });

  test("have no finding from CDK's validation or cdk-nag but those acknowledged, and no warning", () => {
    expect(report.pluginReports.flatMap((plugin: any) => plugin.violations)).toEqual([]);
    expect(app.node.children.flatMap((stack: any) => messagesOf(stack))).toEqual([]);
  });

  test('would have, since both checks find a planted fault', () => {
    const faulty = new App({ context });
    new CfnQueue(new Stack(faulty, 'Faulty'), 'Queue').addPropertyOverride('DelaySecond', 1);
    Validations.of(faulty).addPlugins(new AwsSolutionsChecks(faulty));
    expect(() => faulty.synth()).toThrow(/AwsSolutions-SQS4[^]*CloudFormation-Validate::F3002/);
  });

  test('have a stack for each way to sign in, and for each way to share a cluster', () => {
    const names = ['Analytics', 'Billing', 'Emr', 'Iam', 'MutualTls', 'Platform', 'Scram', 'Shipping'];
    expect(stacks.map((stack) => stack.stackName).sort()).toEqual(names);
  });

  test('keep their templates', () => {
    for (const { stackName, template } of stacks) {
      // The handlers' bundles change with every dependency.
      const text = JSON.stringify(template).replace(/[0-9a-f]{64}(?=\.zip|")/g, 'HASH');
      expect(JSON.parse(text)).toMatchSnapshot(stackName);
    }
  });
});

test('two syntheses are byte-identical on every platform, in other folders, time zones and locales', () => {
  const synthesise = (env: Record<string, string>) => {
    const folder = tempFolder();
    for (const entry of ['dist', 'examples', 'cdk.json', 'package.json']) {
      cpSync(join(ROOT, entry), join(folder, entry), { recursive: true });
    }
    symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
    const args = ['--import', 'tsx', 'examples/synth.ts'];
    execFileSync(process.execPath, args, { cwd: folder, env: { ...process.env, CDK_VALIDATION: 'false', ...env } });
    const files = ['cdk.out', 'cdktf.out', 'yarn.out']
      .flatMap((out) => readdirSync(join(folder, out), { recursive: true }).map((file) => `${out}/${file}`))
      .filter((file) => statSync(join(folder, file)).isFile());
    // The frameworks themselves name the folder in stack traces, and as the place of a local state or an unbuilt asset.
    const byFramework = new RegExp(`("path": "|^ +"[^"]*\\()${realpathSync(folder)}`, 'gm');
    const contentOf = (file: string) => readFileSync(join(folder, file), 'latin1').replace(byFramework, '$1');
    return Object.fromEntries(files.map((file) => [file, hash('sha256', contentOf(file))]));
  };
  const first = synthesise({ TZ: 'UTC', LC_ALL: 'C' });
  expect(Object.keys(first)).toEqual(
    expect.arrayContaining([
      'cdk.out/Scram.template.json',
      'cdktf.out/stacks/Msk/cdk.tf.json',
      'cdktf.out/stacks/Sales-Scram/cdk.tf.json',
      expect.stringMatching(/^cdktf\.out.*kafka-admin\.zip$/),
      expect.stringMatching(/^yarn\.out.*submit\.sh$/),
    ]),
  );
  // The second has no Terraform on its PATH, as on a machine that only runs snapshot tests.
  expect(synthesise({ TZ: 'Asia/Tokyo', LC_ALL: 'sv_SE.UTF-8', PATH: '' })).toEqual(first);
});

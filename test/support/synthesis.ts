import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { App as CdkApp } from 'aws-cdk-lib';
import { App as TerraformApp, TerraformStack } from 'cdktf';
import { YarnApp } from 'secure-kafka-constructs/yarn';
import { runCommand } from '../../lib/cli/command-line';
import { Report } from '../../lib/cli/report/report';

/** Synthesises an app of any kind, and returns its folder. */
export function folderOf({ app }: { app: CdkApp | TerraformApp | YarnApp }): string {
  app.synth();
  return app.outdir;
}

/** What the latest synthesis wrote for a CDKTF stack. */
export function synthesisedConfiguration(stack: TerraformStack): any {
  return JSON.parse(readFileSync(join(TerraformApp.of(stack).outdir, 'stacks', stack.node.id, 'cdk.tf.json'), 'utf8'));
}

export function explained(folder: string, ...args: string[]): Report {
  return JSON.parse(runCommand(['explain', folder, '--format', 'json', ...args]));
}

// What `npm start` runs. It needs no AWS account, and no JDK, since it does not build the job's jar.
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { App } from 'aws-cdk-lib';
import { App as TerraformApp } from 'cdktf';
import { YarnApp } from 'secure-kafka-constructs/yarn';
import { addKubernetesExamples } from './kubernetes/stacks';
import { addExamples } from './stacks';
import { ScramStack } from './terraform/scram-stack';
import { addYarnExamples } from './yarn/jobs';

const root = join(__dirname, '..');
const { context } = JSON.parse(readFileSync(join(root, 'cdk.json'), 'utf8'));
const app = new App({ outdir: join(root, 'cdk.out'), context: { ...context, 'aws:cdk:bundling-stacks': [] } });

for (const { stackName, template, templateFullPath } of addExamples(app).synth().stacks) {
  const resources = Object.keys(template.Resources).length;
  console.log(`${stackName}: ${resources} resources in ${relative(process.cwd(), templateFullPath)}`);
}

const terraform = addKubernetesExamples(new TerraformApp({ outdir: join(root, 'cdktf.out') }));
new ScramStack(terraform, 'Msk');
terraform.synth();
for (const { name, workingDirectory } of Object.values(terraform.manifest.stacks)) {
  console.log(`${name}: ${relative(process.cwd(), join(terraform.outdir, workingDirectory))}`);
}

const yarn = addYarnExamples(new YarnApp({ outdir: join(root, 'yarn.out') }));
yarn.synth();
console.log(`Bundles for YARN: ${relative(process.cwd(), yarn.outdir)}`);

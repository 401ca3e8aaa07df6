import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { npmReleasedBefore } from '../../../scripts/pins/npm.json';
import { cached, maven, run } from '../harness/tools/software';
import { newcomerEnvironment } from './environment';
import { tutorialBlocks } from './page';

const CDK = join(__dirname, '../../../node_modules/.bin/cdk');

/** Puts what the tutorial downloads into npm's and Maven's own caches. */
export function tutorialDownloads(): void {
  const pom = tutorialBlocks().find(({ file }) => file === 'job/pom.xml')!.content;
  cached('tutorial', pom + npmReleasedBefore, (folder) => {
    const [app, env] = [join(folder, 'app'), newcomerEnvironment(folder)];
    mkdirSync(app);
    run(CDK, ['init', 'app', '--language', 'typescript', '--generate-only'], app, env);
    run('npm', ['install', '--ignore-scripts'], app, env);
    // Of the job's artifacts, only this plugin is not among those of the example job.
    writeFileSync(join(app, 'pom.xml'), pom);
    maven('-f', app, 'jar:help');
    rmSync(app, { recursive: true });
  });
}

// Makes the npm package that the wheel and the jar carry: the CDK and YARN constructs, and the command.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, posix, relative } from 'node:path';
import { copySources, manifest, runJsii, sourceOf } from '../api/jsii.mjs';
import { root } from '../run.mjs';
import { installPeers, PEERS, WORKSPACE } from './peers.mjs';

// These names are in users' programs, and can never change.
export const TARGETS = {
  python: { distName: manifest.name, module: 'secure_kafka_constructs' },
  java: { package: 'securekafka.constructs', maven: { groupId: 'securekafka', artifactId: manifest.name } },
};

// EMR's constructs take YARN's jobs, which in turn extend the root's types. Python modules cannot import each other so.
const ENTRIES = ['.', './aws-cdk', './yarn'];
/** The types of /yarn whose names /aws-cdk has too. They get the prefix `Yarn`. */
const CLASHES = /\bFlink(Source|Sink)Options\b/g;

/** Those in the lock file that users get too. They are copied, so that they have the versions that were tested. */
function copyDependencies(folder) {
  const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'));
  for (const [path, { dev, devOptional, peer }] of Object.entries(packages)) {
    const isPeer = peer || path.replace('node_modules/', '') in manifest.peerDependencies;
    if (path && !dev && !devOptional && !isPeer) cpSync(join(root, path), join(folder, path), { recursive: true });
  }
}

/** What the code reads at run time. The handlers are copied whole, since their bytes decide their assets' hashes. */
function copyResources(folder) {
  const dist = join(root, 'dist');
  const isResource = (path) => relative(dist, path).startsWith('handlers') || !/\.([cm]?js|d\.ts|map)$/.test(path);
  cpSync(dist, join(folder, 'dist'), { recursive: true, filter: isResource });
  cpSync(join(root, 'LICENSE'), join(folder, 'LICENSE'));
}

/** The manual's page for these languages. Its links become paths, since the other pages are not in the package. */
function readme() {
  return readFileSync(join(root, 'docs/python-and-java.md'), 'utf8')
    .replace(/^# .*/, `# ${manifest.name}\n\n${manifest.description}`)
    .replaceAll(/\[([^\]]+)\]\((?!\w+:|#)([^)#]+)[^)]*\)/g, (_, text, path) => {
      const file = `\`${posix.join('docs', path)}\``;
      return text === file ? file : `${text} (${file})`;
    });
}

/** Returns the package's folder. */
export async function assemble() {
  installPeers();
  const folder = join(WORKSPACE, 'assembly');
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  copySources(join(folder, 'lib'), (source, file) =>
    file.startsWith('yarn') ? source.replaceAll(CLASHES, 'Yarn$&') : source,
  );
  const index = ENTRIES.map((entry) => `export * from '${sourceOf(entry).replace('./lib/', './')}';\n`);
  writeFileSync(join(folder, 'lib/index.ts'), index.join(''));
  writeFileSync(join(folder, 'README.md'), readme());
  copyDependencies(folder);

  const { description, keywords, dependencies } = manifest;
  const refusal = await runJsii(folder, Object.keys(PEERS), {
    description,
    keywords,
    main: 'dist/index.js',
    types: 'dist/index.d.ts',
    files: ['.jsii', 'dist', '!*.d.ts', '!*.tsbuildinfo'],
    dependencies,
    bundledDependencies: Object.keys(dependencies),
    devDependencies: PEERS,
    jsii: {
      outdir: 'out',
      targets: TARGETS,
      tsc: { rootDir: 'lib', outDir: 'dist', types: ['node'], inlineSourceMap: false, inlineSources: false },
      // What the index and the command import from these is compiled all the same.
      excludeTypescript: ['lib/aws', 'lib/cdktf-shared', 'lib/kubernetes'],
    },
  });
  if (refusal) {
    console.error(`jsii refuses the package:\n${refusal}`);
    process.exit(1);
  }
  copyResources(folder);
  return folder;
}

// Builds the projects that jsii-pacmak generates. Its own builds would ignore the user's Maven settings, download
// every plugin anew, and install the tools for publishing.
import { spawnSync } from 'node:child_process';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PINNED, root, run } from '../run.mjs';

const ON_WINDOWS = process.platform === 'win32';

export const PYTHON = ON_WINDOWS ? 'python' : 'python3';

export const maven = (args, options) =>
  run('mvn', ['--batch-mode', '--quiet', ...args], { shell: ON_WINDOWS, ...options });

const LAUNCHER = '_secure_kafka_command';

const succeeds = (command, args, options) => spawnSync(command, args, { stdio: 'ignore', ...options }).status === 0;

function edit(file, change) {
  writeFileSync(file, change(readFileSync(file, 'utf8')));
}

// The project has no address, so the one that jsii demands is left out of both packages.
export const LANGUAGES = {
  python: {
    needs: `Python 3.10 or later with pip, as \`${PYTHON}\``,
    hasTools: () => succeeds(PYTHON, ['-c', 'import pip, sys; sys.exit(sys.version_info < (3, 10))']),
    build(project, destination) {
      copyFileSync(join(root, `scripts/package/${LAUNCHER}.py`), join(project, `src/${LAUNCHER}.py`));
      const command = `py_modules=["${LAUNCHER}"], entry_points={"console_scripts": ["secure-kafka=${LAUNCHER}:main"]}`;
      edit(join(project, 'setup.py'), (text) =>
        text.replace(/^ *("url": .*|"project_urls": {[^}]*},)\n/gm, '').replace('**kwargs', `${command}, **kwargs`),
      );
      run(PYTHON, ['-m', 'pip', 'wheel', '--quiet', '--no-deps', '--wheel-dir', destination, project], { env: PINNED });
    },
  },
  java: {
    needs: 'a JDK and Maven, as `mvn`',
    hasTools: () => succeeds('mvn', ['--version'], { shell: ON_WINDOWS }),
    build(project, destination) {
      edit(join(project, 'pom.xml'), (text) =>
        text
          .replace(/^ {2}(<url>.*<\/url>|<scm>[^]*?<\/scm>)\n/gm, '')
          // For a range, Maven downloads the POM of every release in it. A user's own version overrides a plain one.
          .replaceAll(/<version>\[([^,]+),[^<]*/g, '<version>$1'),
      );
      const repository = `-DaltDeploymentRepository=packages::default::${pathToFileURL(destination)}`;
      maven(['deploy', '-Dmaven.install.skip', '-Dmaven.javadoc.skip', repository], { cwd: project });
    },
  },
};

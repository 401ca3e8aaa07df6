const { createRequire } = require('node:module');
const { default: Runtime } = require('jest-runtime');
const { dependencies, devDependencies } = require('../../../package.json');

const PACKAGES = new Set(Object.keys({ ...dependencies, ...devDependencies }));
const packageOf = (moduleName) => /^(@[^/]+\/)?[^/]*/.exec(moduleName)[0];

/**
 * Jest would compile the frameworks anew for each test file, which takes longer than most files' tests. This runtime
 * has Node load the installed packages once for each worker. The project's own modules stay in each file's sandbox.
 */
module.exports = class extends Runtime {
  #environmentBefore = { ...process.env };

  constructor(config, environment, ...others) {
    super(config, environment, ...others);
    // The sandbox would get a copy, and then a variable that a test sets would never reach CDK.
    environment.global.process.env = process.env;
  }

  requireModule(from, moduleName, ...others) {
    const isShared = moduleName !== undefined && PACKAGES.has(packageOf(moduleName));
    return isShared ? createRequire(from)(moduleName) : super.requireModule(from, moduleName, ...others);
  }

  teardown() {
    for (const name of Object.keys(process.env)) delete process.env[name];
    Object.assign(process.env, this.#environmentBefore);
    super.teardown();
  }
};

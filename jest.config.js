const { availableParallelism } = require('node:os');

const common = {
  transform: { '\\.ts$': '<rootDir>/test/support/jest/transform.cjs' },
  runtime: '<rootDir>/test/support/jest/runtime.cjs',
  // Otherwise each use of these is a slow look-up through the sandbox's global object.
  sandboxInjectedGlobals: ['Array', 'JSON', 'Map', 'Math', 'Number', 'Object', 'RegExp', 'Set', 'String', 'Uint8Array'],
  moduleNameMapper: {
    '^secure-kafka-constructs$': '<rootDir>/lib/core',
    '^secure-kafka-constructs/aws-cdk$': '<rootDir>/lib/aws/cdk',
    '^secure-kafka-constructs/aws-terraform$': '<rootDir>/lib/aws/terraform',
    '^secure-kafka-constructs/kubernetes$': '<rootDir>/lib/kubernetes',
    '^secure-kafka-constructs/testing(/serializer)?$': '<rootDir>/lib/testing$1',
    '^secure-kafka-constructs/yarn$': '<rootDir>/lib/yarn',
  },
  roots: ['<rootDir>/lib', '<rootDir>/examples', '<rootDir>/test'],
  setupFiles: ['<rootDir>/test/support/offline.ts'],
  setupFilesAfterEnv: ['<rootDir>/test/support/jest/frameworks.ts'],
};

module.exports = {
  // Jest's default leaves one core idle, which is half of a small machine.
  maxWorkers: Math.min(availableParallelism(), 8),
  // On a slow machine that runs three suites at once, a job on YARN takes over four minutes to start.
  testTimeout: 900_000,
  testSequencer: '<rootDir>/test/support/jest/longest-first.cjs',
  projects: [
    { ...common, displayName: 'unit', testMatch: ['**/*.test.ts'], testPathIgnorePatterns: ['/test/live/'] },
    {
      ...common,
      displayName: 'live',
      testMatch: ['**/test/live/**/*.test.ts'],
      globalSetup: '<rootDir>/test/live/set-up.ts',
    },
  ],
};

const common = {
  transform: { '\\.ts$': ['ts-jest', { diagnostics: { ignoreCodes: [151002] } }] },
  moduleNameMapper: {
    '^secure-kafka-constructs$': '<rootDir>/lib/core',
    '^secure-kafka-constructs/aws-cdk$': '<rootDir>/lib/aws/cdk',
    '^secure-kafka-constructs/aws-terraform$': '<rootDir>/lib/aws/terraform',
    '^secure-kafka-constructs/kubernetes$': '<rootDir>/lib/kubernetes',
    '^secure-kafka-constructs/yarn$': '<rootDir>/lib/yarn',
  },
  roots: ['<rootDir>/lib', '<rootDir>/examples', '<rootDir>/test'],
  setupFiles: ['<rootDir>/test/support/offline.ts', '<rootDir>/test/support/no-token-traces.ts'],
  setupFilesAfterEnv: ['aws-cdk-lib/testhelpers/jest-autoclean'],
};

module.exports = {
  // On a slow machine that runs three suites at once, a job on YARN takes over four minutes to start.
  testTimeout: 900_000,
  projects: [
    { ...common, displayName: 'unit', testMatch: ['**/*.test.ts'], testPathIgnorePatterns: ['/test/live/'] },
    {
      ...common,
      displayName: 'live',
      testMatch: ['**/test/live/**/*.test.ts'],
      setupFilesAfterEnv: [...common.setupFilesAfterEnv, '<rootDir>/test/live/late-suites.ts'],
      globalSetup: '<rootDir>/test/live/set-up.ts',
    },
  ],
};

// Each list has its longest suites first, since one that starts last leaves a core idle.

/** A suite for each platform's main path, and those that upgrade a release. */
exports.ALWAYS = [
  'yarn',
  'terraform-example',
  'tutorial',
  'strimzi-jobs',
  'upgrade',
  'topics-and-users',
  'yarn-formats',
];

exports.THEN = [
  ...['rehearse', 'scram-example', 'broken-jobs', 'terraform-jobs', 'strimzi-examples', 'own-jobs', 'refactoring'],
  ...['several-topics', 'kubernetes-sql', 'terraform-cluster', 'common-clients', 'grants', 'company-examples'],
  ...['job-updates', 'kubernetes-applies'],
];

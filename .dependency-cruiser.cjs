// Keeps the folders of `lib` importing one way. Which layer may import which is in eslint.config.mjs.
module.exports = {
  forbidden: [
    {
      name: 'folder-cycle',
      comment: 'Two folders import each other. Have the general one declare an interface that the other implements.',
      severity: 'error',
      scope: 'folder',
      from: {},
      to: { circular: true },
    },
    {
      name: 'parent-folder',
      comment: 'The files of a folder import its subfolders, and never the reverse. Move this one into a subfolder.',
      severity: 'error',
      from: { path: '^(lib/.+)/[^/]+/[^/]+$' },
      to: { path: '^$1/[^/]+$' },
    },
    {
      name: 'file-cycle',
      comment: 'Two files import each other. An interface that only names the class it returns can use `import type`.',
      severity: 'error',
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    },
  ],
  options: { includeOnly: '^lib/', tsPreCompilationDeps: true },
};

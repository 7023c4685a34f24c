// Each folder may import from the layers before its own, and from nothing else in src.
const LAYERS = [
  ['support'],
  ['values', 'syntax', 'trace'],
  ['settings'],
  ['expressions'],
  ['catalog'],
  ['query'],
  ['ranges'],
  ['statistics', 'resolver'],
  ['plan'],
  ['optimizer', 'explain', 'dataset'],
  ['executor'],
  ['core'],
  ['advisor', 'capture'],
  ['service', 'web'],
  ['cli'],
];
const WAYS_IN = '^src/(service|cli|capture|web)/';

const layerRules = LAYERS.flatMap((layer, depth) =>
  layer.map((folder) => ({
    name: `${folder}-imports-downwards`,
    severity: 'error',
    from: { path: `^src/${folder}/` },
    to: {
      path: '^src/',
      pathNot: [
        `^src/(${[folder, ...LAYERS.slice(0, depth).flat()].join('|')})/`,
        ...(folder === 'expressions' ? ['^src/query/query'] : []),
      ],
    },
  })),
);

module.exports = {
  forbidden: [
    ...layerRules,
    {
      name: 'subqueries-only-name-their-type',
      comment:
        'An expression holds a query and a query holds expressions: the one cycle of the grammar, in types alone.',
      severity: 'error',
      from: { path: '^src/expressions/' },
      to: { path: '^src/query/', dependencyTypesNot: ['type-only'] },
    },
    {
      name: 'page-uses-the-public-api',
      severity: 'error',
      from: { path: '^src/web/' },
      to: { path: '^src/', pathNot: '^src/web/', dependencyTypesNot: ['type-only'] },
    },
    {
      name: 'core-has-no-io',
      severity: 'error',
      from: { path: '^src/', pathNot: WAYS_IN },
      to: { dependencyTypes: ['core'], pathNot: '^(crypto|zlib|buffer|util)$' },
    },
    {
      name: 'no-run-time-cycles',
      comment: 'The grammar is mutually recursive by nature.',
      severity: 'error',
      from: { pathNot: '^src/syntax/grammar/' },
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    },
  ],
  options: { tsPreCompilationDeps: true, doNotFollow: { path: 'node_modules' } },
};

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadDataset, type DatasetInput } from '../../src/dataset/load.js';
import { computeStatistics } from '../../src/dataset/measure.js';
import { DEFAULT_SETTINGS } from '../../src/settings/settings.js';
import { readStatistics } from '../../src/statistics/document.js';
import { rangeRowsFromTrace } from '../../src/statistics/trace-pins.js';
import { statisticsFor } from '../../src/statistics/view.js';
import { InputError, LimitError } from '../../src/support/errors.js';
import { Warnings } from '../../src/support/warnings.js';
import { catalogOf, csv, indexOf, rowsOf, tableOf } from './fixture.js';

const RUNS = Number(process.env.FUZZ_RUNS ?? 500);
const catalog =
  catalogOf(`CREATE TABLE t (id bigint AUTO_INCREMENT PRIMARY KEY, name varchar(9), price decimal(20,2), seen datetime(3),
  kind enum('a','b'), doc json, raw varbinary(4), flags bit(3), ratio float, twice bigint AS (id * 2), UNIQUE (name(3)), KEY k (id, price), KEY (twice))`);
const table = tableOf(catalog);

const FRAGMENTS = [
  '',
  "'",
  '"',
  '`',
  '\\',
  '(',
  ')',
  '[',
  '{',
  ',',
  ';',
  '\n',
  '\0',
  '\xff',
  '\xff\xfe',
  '/*',
  '--',
  '-',
  '.',
  '0',
  'e999',
  '9'.repeat(25),
  'NULL',
  'null',
  '0x',
  '__proto__',
];
const edits = fc.array(
  fc.record({
    at: fc.nat(),
    remove: fc.nat(6),
    insert: fc.oneof(fc.constantFrom(...FRAGMENTS), fc.string({ maxLength: 2 })),
  }),
  { minLength: 1, maxLength: 3 },
);

function loadAndUse(input: DatasetInput): void {
  const { dataset, rowCounts } = loadDataset(catalog, input, {}, new Warnings());
  expect(rowsOf(dataset, table)).toHaveLength(rowCounts.get('t') ?? -1);
  expect(computeStatistics(catalog, dataset).tables.t.rows).toBe(rowCounts.get('t'));
}

function estimateFrom(content: Buffer): void {
  const warnings = new Warnings();
  const document = readStatistics(content.toString(), catalog, warnings);
  const statistics = statisticsFor({ document, catalog, settings: DEFAULT_SETTINGS, warnings }).of(table);
  const index = indexOf(table, 'k');
  const { rows } = statistics.dive(index, { start: [3], startOpen: false, end: [7, null], endOpen: false });
  for (const figure of [
    rows,
    statistics.rows,
    statistics.pages,
    statistics.rowsPerKey(index, 2),
    statistics.leafPages(index),
  ]) {
    expect(figure >= 1 && Number.isFinite(figure)).toBe(true);
  }
}

test.each<[string, string, (content: Buffer) => void]>([
  [
    'SQL',
    String.raw`/*!40101 SET NAMES latin1 */; INSERT INTO t VALUES (1,'a\'b',1.50,'2024-01-02 03:04:05.678','a','{"k":[1]}',0xFF,b'101',1e3),
     (NULL,CONCAT('x',1),-2,NULL,2,NULL,_binary 'a',1,.5); INSERT INTO t (name) VALUES (DEFAULT);`,
    (content) => loadAndUse({ format: 'sql', content }),
  ],
  [
    'CSV',
    'id;name;price;seen;kind;doc;raw;flags;ratio\n1;"a;b";1.234,50;24/03/2024 1:05 PM;a;"{""k"":1}";0xFF;5;1e3\n2;\\N;;;;;;;\n',
    (content) => loadAndUse(csv(content)),
  ],
  [
    'JSON',
    '{"tables":{"t":[{"id":1,"name":"a\\n","price":1.5,"seen":"2024-01-02T03:04:05Z","doc":{"k":[1]},"flags":true},{"ratio":2e3}]}}',
    (content) => loadAndUse({ format: 'json', content }),
  ],
  [
    'statistics',
    `{"version":1,"tables":{"t":{"rows":90,"pages":3,"indexes":{"k":{"distinct":[90,90],"leafPages":2,"samples":[[1,null],[7,"2.50"],[90,"1"]]}},
     "columns":{"id":{"distinct":90,"samples":[1,45,90]},"price":{"nulls":9,"histogram":{"histogram-type":"equi-height","buckets":[[1,5,0.9,4]]}}}}}}`,
    estimateFrom,
  ],
  [
    'trace',
    '{"steps":[{"table":"`t` `a`","range_scan_alternatives":[{"index":"k","ranges":["id = 1"] /* ranges */,"rows":4}]}]}',
    (content) => expect(rangeRowsFromTrace(content.toString()).length).toBeLessThanOrEqual(1),
  ],
])(
  'mutated %s is read or refused in our own words',
  (_, original, read) => {
    read(Buffer.from(original, 'latin1'));
    const property = fc.property(edits, (changes) => {
      const text = changes.reduce((current, { at, remove, insert }) => {
        const place = at % (current.length + 1);
        return current.slice(0, place) + insert + current.slice(place + remove);
      }, original);
      try {
        read(Buffer.from(text, 'latin1'));
      } catch (error) {
        if (!(error instanceof InputError || error instanceof LimitError))
          throw new Error(JSON.stringify(text), { cause: error });
      }
    });
    fc.assert(property, { seed: 7, numRuns: RUNS });
  },
  0,
);

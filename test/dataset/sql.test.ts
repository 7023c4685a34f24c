import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { loadDataset } from '../../src/dataset/load.js';
import { LimitError } from '../../src/support/errors.js';
import { Warnings } from '../../src/support/warnings.js';
import { catalogOf, load } from './fixture.js';

const valuesOf = (type: string, literals: string): unknown[] =>
  load(`v ${type}`, `INSERT INTO t VALUES ${literals}`).rows.flat();

describe('values', () => {
  test.each<[string, string, unknown[]]>([
    ['int', "(-5),( +7 ),('12'),(1e3),(NULL),(null),(TRUE),(2+3),(0x10)", [-5, 7, 12, 1000, null, null, 1, 5, 16]],
    [
      'bigint',
      '(1),(NULL),(-9223372036854775808),(9007199254740993)',
      [1, null, '-9223372036854775808', '9007199254740993'],
    ],
    ['bigint', '(-9007199254740991),(NULL),(9007199254740991)', [-9007199254740991, null, 9007199254740991]],
    ['decimal(6,2)', "(1.5),(-0.00),(.25),('3'),(1.005)", ['1.50', '0.00', '0.25', '3.00', '1.01']],
    ['decimal(30,10)', '(1.5),(12345678901234567890.0123456789)', ['1.5000000000', '12345678901234567890.0123456789']],
    ['double', '(0.1),(1e300),(-2.5E-3),(0.30000000000000004)', ['0.1', '1e300', '-0.0025', '0.30000000000000004']],
    ['float', '(0.1),(NULL)', ['0.1', null]],
    [
      'varchar(9)',
      String.raw`('it''s'),('a\'b\n'),("q""r"),('5\%'),('a' 'b'),(N'é'),(007),('')`,
      ["it's", "a'b\n", 'q"r', '5\\%', 'ab', 'é', '7', ''],
    ],
    ['char(3)', "('a  '),('äöü')", ['a', 'äöü']],
    ['varbinary(4)', String.raw`(0x00FF),(X'41'),(_binary 'a\0'),('')`, ['0x00FF', '0x41', '0x6100', '0x']],
    ['binary(2)', "('a')", ['0x6100']],
    ['bit(9)', "(b'101'),(0x01FF),(_binary '\\0\x03'),(2)", ['0x0005', '0x01FF', '0x0003', '0x0002']],
    ["enum('a','b')", "('B'),(1),('b'),('')", ['b', 'a', 'b', '']],
    ["set('a','b')", "('b,a'),('')", ['a,b', '']],
    [
      'date',
      "('2024-02-29'),('0000-00-00'),('9999-12-31'),(20240102)",
      ['2024-02-29', '0000-00-00', '9999-12-31', '2024-01-02'],
    ],
    [
      'datetime(6)',
      "('2024-01-02 03:04:05.5'),('1000-01-01')",
      ['2024-01-02 03:04:05.500000', '1000-01-01 00:00:00.000000'],
    ],
    ['time', "('-10:00:01')", ['-10:00:01']],
    ['year', '(2006),(99)', ['2006', '1999']],
    ['json', `('{"b":1,"a":[1.0]}'),('null'),(NULL)`, ['{"a": [1.0], "b": 1}', 'null', null]],
  ])('%s: %s', (type, literals, expected) => {
    expect(valuesOf(type, literals)).toEqual(expected);
  });

  test.each([
    ['tinyint', '(1),(128)', "Table 't', row 2 (line 1), column 'v': '128' is out of range for tinyint"],
    ['int unsigned', '(-1)', 'out of range'],
    ['int', "('12abc')", 'is not a valid int'],
    ['int NOT NULL', '(NULL)', 'NOT NULL'],
    ['varchar(2)', "('abc')", 'too long'],
    ['varchar(2) CHARACTER SET ascii', "('é')", 'character set lacks'],
    ['date', "('2023-02-29')", 'is not a valid date'],
    ['timestamp', "('2040-01-01 00:00:00')", 'out of range'],
    ['json', "('{')", 'is not a valid json'],
    ['int', '(other)', 'is not a constant'],
    ['int', '(1,2)', 'it has 2 values for 1 columns'],
    ['int', '(1),(1,2)', 'row 2 (line 1): it has 2 values'],
    ['int', '(1) (2)', "expected ',' or ';'"],
    ['text', "('open", 'a string that is closed'],
  ])('%s refuses %s', (type, literals, message) => {
    expect(() => valuesOf(type, literals)).toThrow(message);
  });
});

describe('statements', () => {
  test('a whole dump loads, and the INSERT inside its trigger does not', () => {
    const dump = `/*M!999999\\- enable the sandbox mode */
      -- it's a comment
      /*!40101 SET NAMES utf8mb4 */;
      DROP TABLE IF EXISTS \`t\`;
      CREATE TABLE \`t\` (a int COMMENT 'x; INSERT INTO t VALUES (8)');
      LOCK TABLES \`t\` WRITE;
      INSERT IGNORE INTO \`other db\`.\`t\` VALUES (1),
      (/*!50705 2 */); # more
      REPLACE t (\`A\`) VALUE (3) ON DUPLICATE KEY UPDATE a = 9;
      INSERT INTO t SET a = 4;
      DELIMITER ;;
      /*!50003 CREATE*/ /*!50003 TRIGGER g AFTER DELETE ON t FOR EACH ROW BEGIN SET @a = 1; INSERT INTO t VALUES (9); END */;;
      DELIMITER ;
      UPDATE t SET a = 0;
      INSERT INTO t VALUES ROW(5)`;
    expect(load('a int', dump)).toMatchObject({ rows: [[1], [2], [3], [4], [5]], warnings: ['skipped-statement'] });
  });

  test('omitted columns take defaults, counters and generated values', () => {
    const { rows } = load(
      "id int AUTO_INCREMENT PRIMARY KEY, a int, b varchar(5) DEFAULT 'x', c int DEFAULT (a + 1), twice int AS (a * 2)",
      "INSERT INTO t (a) VALUES (5); INSERT INTO t VALUES (10,1,DEFAULT,0),(NULL,2,'y',DEFAULT); INSERT INTO t VALUES (4,3,'z',0,99)",
    );
    expect(rows).toEqual([
      [1, 5, 'x', 6, 10],
      [4, 3, 'z', 0, 6],
      [10, 1, 'x', 0, 2],
      [11, 2, 'y', 3, 4],
    ]);
  });

  test('a duplicate under the collation names both rows as the file has them', () => {
    const insert = "INSERT INTO t VALUES (3,'é'),(2,NULL),(4,NULL),(1,'E')";
    expect(() => load('id int PRIMARY KEY, v varchar(5), UNIQUE KEY uq (v)', insert)).toThrow(
      "Table 't', row 4, column 'v': 'é' is a duplicate of row 1 in key 'uq'",
    );
  });

  test('a row that no partition takes is refused', () => {
    const catalog = catalogOf('CREATE TABLE t (a int) PARTITION BY RANGE (a) (PARTITION p VALUES LESS THAN (5))');
    const content = 'INSERT INTO t VALUES (1),(5)';
    expect(() => loadDataset(catalog, { format: 'sql', content }, {}, new Warnings())).toThrow(
      "row 2, column 'a': no partition",
    );
  });

  test('unknown names come with suggestions, and other files are not taken for empty dumps', () => {
    expect(() => load('amount int', 'INSERT INTO t (amuont) VALUES (1)')).toThrow("did you mean 'amount'?");
    expect(() => load('a int', '\nINSERT INTO u VALUES (1)')).toThrow("Line 2: the schema has no table 'u'");
    expect(() => load('a int', 'a,b\n1,2')).toThrow('expected a SQL statement');
  });
});

describe('bytes', () => {
  const loadBytes = (definition: string, content: Uint8Array, maxBytes?: number) =>
    load(definition, { format: 'sql', content }, { maxBytes });

  test('raw binary strings leave the text beside them in UTF-8', () => {
    const content = Buffer.concat([
      Buffer.from("INSERT INTO t VALUES ('é',_binary '"),
      Buffer.of(0xff, 0x81),
      Buffer.from("')"),
    ]);
    expect(loadBytes('a text, b blob', content)).toMatchObject({ rows: [['é', '0xFF81']], warnings: [] });
  });

  test('SET NAMES declares the encoding', () => {
    const content = Buffer.from("/*!40101 SET NAMES cp1251 */; INSERT INTO t VALUES ('\xe4\xe0')", 'latin1');
    expect(loadBytes('a text', content).rows).toEqual([['да']]);
  });

  test('the size limit counts decompressed bytes', () => {
    const content = gzipSync(`INSERT INTO t VALUES (1);${' '.repeat(5000)}`);
    expect(loadBytes('a int', content).rows).toEqual([[1]]);
    expect(() => loadBytes('a int', content, 4000)).toThrow(LimitError);
    expect(() => loadBytes('a int', content.subarray(0, 30))).toThrow('damaged or cut short');
  });
});

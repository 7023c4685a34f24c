import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { decodeText } from '../../src/dataset/decode.js';
import { csv, load } from './fixture.js';

const PEOPLE = 'id int PRIMARY KEY, full_name varchar(20), born_on date, balance decimal(8,2)';
const CLEAN = 'id,full_name,born_on,balance\n1,José,1980-03-24,1234.50\n2,"Lee, A",1975-11-02,\n3,,,-2\n';
const ROWS = [
  [1, 'José', '1980-03-24', '1234.50'],
  [2, 'Lee, A', '1975-11-02', null],
  [3, null, null, '-2.00'],
];

describe('CSV', () => {
  test.each<[string, string | Uint8Array]>([
    ['clean', CLEAN],
    ['gzipped', gzipSync(CLEAN)],
    ['with a byte-order mark', Buffer.from(`\ufeff${CLEAN}`)],
    ['in UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['in unmarked big-endian UTF-16', Buffer.from(CLEAN, 'utf16le').swap16()],
    ['in Windows-1252', Buffer.from(CLEAN, 'latin1')],
    ['with CRLF and blank rows', CLEAN.replaceAll('\n', '\r\n,,,\r\n\r\n')],
    ['under a title', `People, by id\n\n${CLEAN}`],
    ['without a header', CLEAN.slice(CLEAN.indexOf('\n') + 1)],
    ['with spaces after commas', CLEAN.replace(/,(?! )/g, ', ')],
    ['with an extra column', CLEAN.replaceAll('\n', ',remark\n')],
    [
      'from a German Excel',
      'sep=;\nID;Full Name;Born On;Balance\n1;José;24.03.1980;1.234,50\n2;Lee, A;02.11.1975;\n3;;;-2\n',
    ],
    [
      'from an American Excel',
      'balance,id,born_on,full_name\n"$1,234.50",1,3/24/1980,José\n,2,11/2/1975,"Lee, A"\n(2),3,,\n',
    ],
    [
      'with tabs and \\N',
      'id\tfull_name\tborn_on\tbalance\n1\tJosé\t24 Mar 1980\t1234.5\n2\tLee, A\t1975/11/02\t\\N\n3\t\\N\t\\N\t-2',
    ],
  ])('%s', (_, content) => {
    expect(load(PEOPLE, csv(content, 'out/shop.T.csv')).rows).toEqual(ROWS);
  });

  test('an empty text is NULL only in a file with no other way to say so', () => {
    const texts = (rows: string, nullText?: string) =>
      load('a int, b text', csv(`a,b\n${rows}`), { nullText }).rows.map((row) => row[1]);
    expect(texts('1,\n2,""')).toEqual([null, '']);
    expect(texts('1,\n2,\\N')).toEqual(['', null]);
    expect(texts('1,NULL\n2,"NULL"')).toEqual([null, 'NULL']);
    expect(texts('"1",""')).toEqual([null]);
    expect(texts('1,NULL\n2,-', '-')).toEqual(['NULL', null]);
  });

  test('an ambiguous date names the option that settles it', () => {
    const file = csv('d\n03/04/2024 1:05 PM');
    expect(() => load('d datetime', file)).toThrow(
      /row 1 \(t.csv, line 2\), column 'd'.*could be 2024-04-03.*'dateOrder'/,
    );
    expect(load('d datetime', file, { dateOrder: 'mdy' }).rows).toEqual([['2024-03-04 13:05:00']]);
  });

  test('so does an ambiguous number', () => {
    const file = csv('a;b\n1;1.234');
    expect(() => load('a int, b double', file)).toThrow("could be 1.234 or 1234; set the option 'decimalSeparator'");
    expect(load('a int, b double', file, { decimalSeparator: ',' }).rows).toEqual([[1, '1234']]);
  });

  test('so does an unknown code page', () => {
    const file = csv(Buffer.from('a\n\xcc\xee\xf1\xea\xe2\xe0', 'latin1'));
    expect(() => load('a text', file)).toThrow(/line 2 .* option 'encoding'/);
    expect(load('a text', file, { encoding: 'windows-1251' }).rows).toEqual([['Москва']]);
  });

  test('time zones are converted to UTC', () => {
    const { rows } = load('d datetime', csv('d\n2024-01-02T03:04:05Z\n2024-01-02T03:04:05+0100'));
    expect(rows.flat()).toEqual(['2024-01-02 03:04:05', '2024-01-02 02:04:05']);
  });

  test.each([
    ['id,ful_name\n1,a', "did you mean 'full_name'?"],
    ['id,full_name\n1,"a\nb"\n2', 't.csv, line 4'],
    ['id,full_name\n1,"a', 'never closed'],
    ['id\n4.00001E+5', 'scientific notation'],
    ['id\n1.5', 'not a whole number'],
    ['id,born_on\n1,45000', 'is not a date'],
    ['x,y\n1,2', 'no header names the columns'],
    ['PK\x03\x04', 'Excel workbook'],
  ])('refuses %j', (content, message) => {
    expect(() => load(PEOPLE, csv(content))).toThrow(message);
  });
});

describe('JSON', () => {
  const loadJson = (definition: string, content: string) => load(definition, { format: 'json', content }).rows;

  test('keeps every digit, and tells null from absent', () => {
    const rows = `[{"a": 18446744073709551615, "b": 0.12345678901234567890, "c": {"k": [9007199254740993]}},
      {"A": true, "b": null, "c": "text"}, {"c": "[1]"}]`;
    expect(loadJson('a bigint unsigned, b decimal(21,20) DEFAULT 1, c json', `{"tables": {"t": ${rows}}}`)).toEqual([
      ['18446744073709551615', '0.12345678901234567890', '{"k": [9007199254740993]}'],
      [1, null, '"text"'],
      [null, '1.00000000000000000000', '[1]'],
    ]);
  });

  test('__proto__ is an ordinary name', () => {
    expect(loadJson('__proto__ int', '{"t": [{"__proto__": 1}]}')).toEqual([[1]]);
  });

  test('errors say where', () => {
    expect(() => loadJson('a int', '{"t": [\n[1]]}')).toThrow('line 2, column 1: expected a row');
    expect(() => loadJson('a int', '{"t": [{"a": 1}, {"a": "x"}]}')).toThrow("Table 't', row 2, column 'a'");
  });
});

test("Windows-1252's own characters are decoded", () => {
  expect(decodeText(Buffer.from('5 \x80 \x93ok\x94', 'latin1'))).toBe('5 € “ok”');
});

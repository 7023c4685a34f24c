export interface Charset {
  readonly name: string;
  readonly maxBytes: number;
  readonly defaultCollation: string;
  /** The collations besides the default and `_bin`, without the character set's name. */
  readonly variants: readonly string[];
  /** The WHATWG label of its encoding, for the legacy character sets that have one. */
  readonly encoding?: string;
}

const UNICODE_VARIANTS = (
  'unicode icelandic latvian romanian slovenian polish estonian spanish swedish turkish czech danish lithuanian ' +
  'slovak spanish2 roman persian esperanto hungarian sinhala german2 croatian unicode_520 vietnamese'
)
  .split(' ')
  .map((language) => `${language}_ci`);

const UCA_900_VARIANTS =
  'de_pb is lv ro sl pl et es sv tr cs da lt sk es_trad la eo hu hr vi ru nb nn sr_latn bs bg gl mn_cyrl'
    .split(' ')
    .flatMap((language) => [`${language}_0900_ai_ci`, `${language}_0900_as_cs`])
    .concat('0900_as_ci', '0900_as_cs', '0900_bin', 'ja_0900_as_cs', 'ja_0900_as_cs_ks', 'zh_0900_as_cs');

const DEFINITIONS: readonly [string, number, string, (readonly string[])?, string?][] = [
  ['utf8mb4', 4, '0900_ai_ci', ['general_ci', ...UNICODE_VARIANTS, ...UCA_900_VARIANTS]],
  ['utf8mb3', 3, 'general_ci', ['general_mysql500_ci', 'tolower_ci', ...UNICODE_VARIANTS]],
  ['ucs2', 2, 'general_ci', ['general_mysql500_ci', ...UNICODE_VARIANTS]],
  ['utf16', 4, 'general_ci', UNICODE_VARIANTS],
  ['utf16le', 4, 'general_ci'],
  ['utf32', 4, 'general_ci', UNICODE_VARIANTS],
  ['ascii', 1, 'general_ci'],
  ['latin1', 1, 'swedish_ci', ['german1_ci', 'german2_ci', 'danish_ci', 'general_ci', 'general_cs', 'spanish_ci']],
  ['latin2', 1, 'general_ci', ['czech_cs', 'hungarian_ci', 'croatian_ci'], 'iso-8859-2'],
  ['latin5', 1, 'turkish_ci', [], 'iso-8859-9'],
  ['latin7', 1, 'general_ci', ['estonian_cs', 'general_cs'], 'iso-8859-13'],
  ['cp1250', 1, 'general_ci', ['czech_cs', 'croatian_ci', 'polish_ci'], 'windows-1250'],
  ['cp1251', 1, 'general_ci', ['bulgarian_ci', 'ukrainian_ci', 'general_cs'], 'windows-1251'],
  ['cp1256', 1, 'general_ci', [], 'windows-1256'],
  ['cp1257', 1, 'general_ci', ['lithuanian_ci'], 'windows-1257'],
  ['cp850', 1, 'general_ci'],
  ['cp852', 1, 'general_ci'],
  ['cp866', 1, 'general_ci', [], 'ibm866'],
  ['armscii8', 1, 'general_ci'],
  ['dec8', 1, 'swedish_ci'],
  ['geostd8', 1, 'general_ci'],
  ['greek', 1, 'general_ci', [], 'iso-8859-7'],
  ['hebrew', 1, 'general_ci', [], 'iso-8859-8'],
  ['hp8', 1, 'english_ci'],
  ['keybcs2', 1, 'general_ci'],
  ['koi8r', 1, 'general_ci', [], 'koi8-r'],
  ['koi8u', 1, 'general_ci', [], 'koi8-u'],
  ['macce', 1, 'general_ci'],
  ['macroman', 1, 'general_ci', [], 'macintosh'],
  ['swe7', 1, 'swedish_ci'],
  ['tis620', 1, 'thai_ci', [], 'windows-874'],
  ['big5', 2, 'chinese_ci'],
  ['gb2312', 2, 'chinese_ci'],
  ['gbk', 2, 'chinese_ci'],
  ['gb18030', 4, 'chinese_ci', ['unicode_520_ci']],
  ['euckr', 2, 'korean_ci'],
  ['sjis', 2, 'japanese_ci'],
  ['cp932', 2, 'japanese_ci'],
  ['ujis', 3, 'japanese_ci'],
  ['eucjpms', 3, 'japanese_ci'],
];

const CHARSETS = new Map<string, Charset>(
  DEFINITIONS.map(([name, maxBytes, usual, variants = [], encoding]) => [
    name,
    { name, maxBytes, defaultCollation: `${name}_${usual}`, variants, encoding },
  ]),
).set('binary', { name: 'binary', maxBytes: 1, defaultCollation: 'binary', variants: [] });

export function charsetNamed(name: string): Charset | undefined {
  const lower = name.toLowerCase();
  return CHARSETS.get(lower === 'utf8' ? 'utf8mb3' : lower);
}

export const isUnicode = (charset: string): boolean => charset.startsWith('utf') || charset === 'ucs2';

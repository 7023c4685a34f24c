/** How a language departs from the common Unicode order. */
export interface Tailoring {
  /** Letters that weigh as others: `ä:ae`. */
  readonly expansions: string;
  /** Letters of their own, each with the letter that it follows: `ñ:n`. */
  readonly followers: string;
}

/** Rules for pairs of letters, such as the Czech `ch`, and for the Turkish dotless i are left out. */
const LANGUAGES: readonly (readonly [names: string, followers: string, expansions?: string])[] = [
  ['croatian hr sr_latn bs', 'č:c ć:č đ:d š:s ž:z'],
  ['czech cs', 'č:c ř:r š:s ž:z'],
  ['danish da nb nn', 'æ:z ø:æ å:ø', 'ä:æ ö:ø ő:ø ü:y ű:y'],
  ['esperanto eo', 'ĉ:c ĝ:g ĥ:h ĵ:j ŝ:s ŭ:u'],
  ['german2 de_pb', '', 'ä:ae æ:ae ö:oe ü:ue'],
  ['hungarian hu', 'ö:o ü:u', 'ő:ö ű:ü'],
  ['icelandic is', 'á:a ð:d é:e í:i ó:o ú:u ý:y þ:z æ:þ ö:æ å:ö', 'ä:æ ø:ö'],
  ['latvian lv', 'č:c ģ:g ķ:k ļ:l ņ:n ŗ:r š:s ž:z'],
  ['polish pl', 'ą:a ć:c ę:e ł:l ń:n ó:o ś:s ź:z ż:ź'],
  ['romanian ro', 'ă:a â:ă î:i ș:s ț:t', 'ş:ș ţ:ț'],
  ['slovak sk', 'ä:a č:c ô:o š:s ž:z'],
  ['slovenian sl', 'č:c š:s ž:z'],
  ['spanish spanish2 es es_trad gl', 'ñ:n'],
  ['swedish sv', 'å:z ä:å ö:ä', 'æ:ä ø:ö ü:y'],
  ['turkish tr', 'ç:c ğ:g ö:o ş:s ü:u'],
];

export function tailoringOf(collationName: string): Tailoring {
  const language = /^[^_]+_(.+?)(?:_0900_.*|_ci)$/.exec(collationName)?.[1] ?? '';
  const [, followers = '', expansions = ''] = LANGUAGES.find(([names]) => names.split(' ').includes(language)) ?? [];
  return { expansions, followers };
}

// Numbers and dates as people and spreadsheets write them, turned into MySQL's own spelling.

export type DateOrder = 'dmy' | 'mdy' | 'ymd';
export type DecimalSeparator = '.' | ',';

/** Spaces and apostrophes only ever group digits. */
const GROUP_MARKS = /(?<=\d)[\s'’](?=\d{3})/g;
const NUMBERS: Record<DecimalSeparator, RegExp> = {
  '.': /^([+-]?)(\d*|[1-9]\d{0,2}(?:,\d{2,3})*,\d{3})(?:\.(\d*))?(e[+-]?\d+)?$/i,
  ',': /^([+-]?)(\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,(\d*))?(e[+-]?\d+)?$/i,
};
const LONGEST_SPELLING = 120;

/** Undefined if the text is no number with that decimal separator. */
export function numberSpelling(text: string, separator: DecimalSeparator): string | undefined {
  if (text.length > LONGEST_SPELLING) return undefined;
  const plain = text
    .replace(GROUP_MARKS, '')
    .replace(/\s?\p{Sc}\s?/u, '')
    .replace('\u2212', '-')
    .replace(/^\((.*)\)$|^(.*\d)-$/, '-$1$2');
  const [, sign, whole, fraction = '', exponent = ''] = NUMBERS[separator].exec(plain) ?? [];
  if (!whole && !fraction) return undefined;
  return `${sign === '-' ? '-' : ''}${whole.replace(/\D/g, '') || '0'}${fraction && `.${fraction}`}${exponent}`;
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const DATE =
  /^(?:[a-z]{3,9},\s*)?(\d{1,4}|[a-z]{3,9})([-/.\s])\s*(\d{1,2}|[a-z]{3,9})[-/.,\s]\s*(\d{1,4})(?:(?:T|,?\s+)(.+))?$/i;
const CLOCK = /^(\d{1,2}):(\d\d)(?::(\d\d)([.,]\d+)?)?\s*(?:([ap])\.?m\.?)?\s*(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$/i;

/** Undefined if the text is no time of day. */
export function clockSpelling(text: string): string | undefined {
  const [, hour, minute, second = '00', fraction = '', half, zone = ''] = CLOCK.exec(text) ?? [];
  if (hour === undefined || (half && Number(hour) > 12)) return undefined;
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hour);
  const offset = /[1-9]/.test(zone) ? `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : '00'}` : '';
  return `${String(hours).padStart(2, '0')}:${minute}:${second}${fraction.replace(',', '.')}${offset}`;
}

const monthNumber = (field: string): number =>
  /\d/.test(field) ? Number(field) : MONTHS.findIndex((month) => month.startsWith(field.toLowerCase())) + 1 || NaN;

const FIELD_PLACES: Record<DateOrder, readonly [year: number, month: number, day: number]> = {
  dmy: [2, 1, 0],
  mdy: [2, 0, 1],
  ymd: [0, 1, 2],
};

function plausibleOrders(first: string, separator: string, second: string, third: string): DateOrder[] {
  if (!/\d/.test(first)) return ['mdy'];
  if (first.length > 2) return ['ymd'];
  if (!/\d/.test(second) || separator === '.') return ['dmy'];
  return third.length > 2 ? ['dmy', 'mdy'] : ['dmy', 'mdy', 'ymd'];
}

/** The dates that the text could stand for, by order. One that settles its own order appears under `undefined`. */
export function dateReadings(text: string): Map<DateOrder | undefined, string> {
  const readings = new Map<DateOrder | undefined, string>();
  const [, first, separator, second, third, rest] = (text.length > LONGEST_SPELLING ? null : DATE.exec(text)) ?? [];
  const clock = rest === undefined ? '' : clockSpelling(rest);
  if (first === undefined || clock === undefined) return readings;
  const orders = plausibleOrders(first, separator, second, third);
  for (const order of orders) {
    const [year, month, day] = FIELD_PLACES[order].map((place) => [first, second, third][place]);
    if (!(monthNumber(month) <= 12 && Number(day) <= 31 && year.length % 2 === 0)) continue;
    const date = `${year}-${String(monthNumber(month)).padStart(2, '0')}-${day.padStart(2, '0')}`;
    readings.set(orders.length > 1 ? order : undefined, clock ? `${date} ${clock}` : date);
  }
  return readings;
}

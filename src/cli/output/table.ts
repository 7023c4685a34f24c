import { printable, textWidth } from './terminal.js';

export type Cell = string | number | null;

/** A table in the style of the `mysql` client. A column of numbers is aligned to the right. */
export function tableLines(headings: readonly string[], rows: readonly (readonly Cell[])[]): string[] {
  const texts = [headings, ...rows].map((row) => row.map((cell) => printable(String(cell ?? 'NULL'))));
  const widths = headings.map((_, at) => texts.reduce((widest, row) => Math.max(widest, textWidth(row[at])), 0));
  const isNumeric = headings.map((_, at) => {
    const cells = rows.flatMap((row) => row[at] ?? []);
    return cells.length > 0 && cells.every((cell) => /^-?[\d,.]*$/.test(String(cell)));
  });
  const [head, ...body] = texts.map((row) => {
    const cells = row.map((text, at) => {
      const padding = ' '.repeat(widths[at] - textWidth(text));
      return isNumeric[at] ? padding + text : text + padding;
    });
    return `| ${cells.join(' | ')} |`;
  });
  const rule = `+${widths.map((width) => '-'.repeat(width + 2)).join('+')}+`;
  return body.length > 0 ? [rule, head, rule, ...body, rule] : [rule, head, rule];
}

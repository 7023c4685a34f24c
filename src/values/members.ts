import { trimTrailingSpaces } from './encoding.js';
import { canonical } from './integer.js';
import type { MemberType } from './types.js';
import type { Integer } from './value.js';

const positionsByMembers = new WeakMap<readonly string[], Map<string, number>>();

/** A label's place among the members, from 0, matched under the collation; -1 if it is none of them. */
export function memberPosition(type: MemberType, label: string): number {
  let positions = positionsByMembers.get(type.members);
  if (!positions) {
    positions = new Map(type.members.map((member, position) => [member, position]));
    positionsByMembers.set(type.members, positions);
  }
  return (
    positions.get(label) ??
    type.members.findIndex((member) => type.collation.compare(member, trimTrailingSpaces(label)) === 0)
  );
}

/** An ENUM's index from 1 (0 for the empty error value), or a SET's bits. */
export function memberNumber(type: MemberType, text: string): Integer {
  if (type.kind === 'enum') return memberPosition(type, text) + 1;
  let bits = 0n;
  for (const label of text.split(',')) {
    const position = memberPosition(type, label);
    if (position >= 0) bits |= 1n << BigInt(position);
  }
  return canonical(bits);
}

/** The inverse of `memberNumber`; undefined for a number that stands for no value. */
export function memberText(type: MemberType, number: Integer): string | undefined {
  if (type.kind === 'enum') return type.members[Number(number) - 1];
  const bits = BigInt(number);
  if (bits >> BigInt(type.members.length) !== 0n) return undefined;
  return type.members.filter((_, position) => (bits >> BigInt(position)) & 1n).join(',');
}

// What a whole condition says about all of a table's indexes, and AND and OR of that.
import { fold, type IntervalAlgebra } from './algebra.js';
import type { PartSet } from './intervals.js';

/** By position in the list of indexes being analysed. */
export type IndexSets = readonly (PartSet | undefined)[];

export interface Ranges {
  readonly sets: IndexSets;
  /** ORs that span indexes. Every matching row lies in some branch of each. */
  readonly merges: readonly (readonly IndexSets[])[];
}

/** `nothing` and `always` both restrict no index; a trace tells them apart. */
export type Restriction = Ranges | 'nothing' | 'always' | 'impossible';

const NO_MERGES: Ranges['merges'] = [];

const hasSets = (sets: IndexSets): boolean => sets.some((set) => set !== undefined);

export const restrictionOf = (sets: IndexSets): Restriction =>
  hasSets(sets) ? { sets, merges: NO_MERGES } : 'nothing';

function both(a: Restriction, b: Restriction, algebra: IntervalAlgebra): Restriction {
  if (a === 'nothing' || b === 'impossible') return b;
  if (b === 'nothing' || b === 'always' || a === 'impossible') return a;
  if (a === 'always') return b;
  const sets: (PartSet | undefined)[] = [];
  for (let slot = 0; slot < Math.max(a.sets.length, b.sets.length); slot++) {
    const set = algebra.and(a.sets[slot], b.sets[slot]);
    if (set === 'impossible') return set;
    sets.push(set);
  }
  return { sets, merges: b.merges.length === 0 ? a.merges : a.merges.concat(b.merges) };
}

export const allOf = (operands: readonly Restriction[], algebra: IntervalAlgebra): Restriction =>
  operands.length === 0 ? 'nothing' : fold(operands, (a, b) => both(a, b, algebra));

/** Disjuncts that some one index can serve. They are united all at once, at the end. */
class Branch {
  private readonly pending: (PartSet[] | undefined)[];

  constructor(sets: IndexSets) {
    this.pending = sets.map((set) => set && [set]);
  }

  /** Takes the disjunct in if they share an index and a starting part; only such indexes then remain. */
  absorb(sets: IndexSets): boolean {
    const { pending } = this;
    if (!pending.some((list, slot) => list && list[0].part === sets[slot]?.part)) return false;
    pending.forEach((list, slot) => {
      const set = sets[slot];
      if (set && list?.[0].part === set.part) list.push(set);
      else pending[slot] = undefined;
    });
    return true;
  }

  finish(algebra: IntervalAlgebra): IndexSets {
    return this.pending.map((list) => list && fold<PartSet | undefined>(list, algebra.unite));
  }
}

function addBranch(branches: Branch[], sets: IndexSets): void {
  if (!branches.some((branch) => branch.absorb(sets))) branches.push(new Branch(sets));
}

const branchesOf = (merge: readonly IndexSets[]): Branch[] => merge.map((sets) => new Branch(sets));

/** An OR so far: one branch while some index serves all disjuncts, and merge candidates after that. */
class Disjunction {
  private single?: Branch;
  private merges: Branch[][] = [];

  constructor(
    first: Ranges,
    private readonly algebra: IntervalAlgebra,
    private readonly keepLaterParts: boolean,
  ) {
    if (hasSets(first.sets)) this.single = new Branch(first.sets);
    else this.merges = first.merges.map(branchesOf);
  }

  /** False once a disjunct has no index left to be read through. */
  add({ sets, merges }: Ranges): boolean {
    if (!hasSets(sets)) return this.addMerges(merges);
    if (!this.single) return this.addToMerges(sets);
    if (this.single.absorb(sets)) return true;
    const earlier = this.takeSingle(this.single);
    const later = this.readable(sets);
    this.merges = [branchesOf([earlier, later])];
    return hasSets(earlier) && hasSets(later);
  }

  finish(): Restriction {
    if (this.single) return restrictionOf(this.single.finish(this.algebra));
    const merges = this.merges
      .map((branches) => branches.map((branch) => branch.finish(this.algebra)))
      .filter((branches) => branches.every(hasSets));
    return merges.length === 0 ? 'always' : { sets: [], merges };
  }

  private addMerges(merges: Ranges['merges']): boolean {
    if (this.single) {
      this.merges = merges.map(branchesOf);
      return this.addToMerges(this.takeSingle(this.single));
    }
    this.merges.length = 1;
    for (const sets of merges[0]) addBranch(this.merges[0], sets);
    return true;
  }

  private addToMerges(all: IndexSets): boolean {
    const sets = this.readable(all);
    for (const branches of this.merges) addBranch(branches, sets);
    return hasSets(sets);
  }

  private takeSingle(single: Branch): IndexSets {
    this.single = undefined;
    return this.readable(single.finish(this.algebra));
  }

  private readable(sets: IndexSets): IndexSets {
    return this.keepLaterParts ? sets : sets.map((set) => (set?.part === 0 ? set : undefined));
  }
}

/** With `keepLaterParts`, a merge's branch may start at any part, as partition pruning needs. */
export function anyOf(
  operands: readonly Restriction[],
  algebra: IntervalAlgebra,
  keepLaterParts: boolean,
): Restriction {
  const possible = operands.filter((operand) => operand !== 'impossible');
  const [first = 'impossible'] = possible;
  if (possible.length <= 1 || typeof first === 'string') return first;
  const disjunction = new Disjunction(first, algebra, keepLaterParts);
  for (const operand of possible.slice(1)) {
    if (typeof operand === 'string') return operand;
    if (!disjunction.add(operand)) return 'always';
  }
  return disjunction.finish();
}

// Lays a plan out in the order in which rows move. A flow is one line of stages from top to bottom, and a stage's
// other inputs are flows beside it. MySQL's joins are left-deep, so a join of any length is two columns wide.
import type { PlanNode } from '../../explain/describe.js';

export interface Stage {
  /** Its path from the root, which stays the same when the plan is made again. */
  readonly id: string;
  readonly node: PlanNode;
  /** A filter directly over a table, which is drawn as part of it. */
  readonly filter?: PlanNode;
  /** What it adds to the plan's cost, over all the times that it runs. */
  readonly cost: number;
  /** It runs once for each row of a join's earlier tables. */
  readonly repeated: boolean;
  readonly sides: readonly Flow[];
}

export type Flow = readonly Stage[];

interface Place {
  readonly id: string;
  /** Turns the cost of one run into the cost of all. */
  readonly runs: number;
  readonly repeated: boolean;
}

export const flowOf = (root: PlanNode): Flow => flowTo(root, { id: '0', runs: 1, repeated: false });

/** The tables that are read while the query is planned. They feed no operator, so each is a flow of its own. */
export const constantFlows = (root: PlanNode): Flow[] =>
  constTablesIn(root).map((table, at) => flowTo(table, { id: `const ${at}`, runs: 0, repeated: false }));

const constTablesIn = ({ constTables = [], children }: PlanNode): PlanNode[] => [
  ...constTables,
  ...[...constTables, ...children].flatMap(constTablesIn),
];

function flowTo(top: PlanNode, place: Place): Stage[] {
  const filter = top.kind === 'filter' && top.children[0]?.alias !== undefined ? top : undefined;
  const node = filter ? filter.children[0] : top;
  const below = [...node.children, ...(filter?.children.slice(1) ?? [])].map(unwrapped);
  const inputs = below.filter((child) => !isSubquery(child));
  const added = totalCost(top) - sum(inputs.map(totalCost));
  // All that a loop adds to its outer side is spent on the inner one.
  const inner = node.kind === 'nested-loop' || node.kind === 'batched-key-join' ? inputs[1] : undefined;
  const innerCost = inner ? totalCost(inner) : 0;

  function placeOf(child: PlanNode): Place {
    const id = `${place.id}.${below.indexOf(child)}`;
    const repeating = (times: number): Place => ({ id, runs: place.runs * times, repeated: true });
    if (child === inner) return repeating(innerCost > 0 ? Math.max(1 + added / innerCost, 0) : 0);
    if (!isSubquery(child)) return { ...place, id };
    const tested = top.kind === 'filter' ? top.children[0] : top;
    return child.label.includes('dependent') ? repeating(tested.rows ?? 1) : { id, runs: 1, repeated: false };
  }

  const flows = inputs.map((input) => flowTo(input, placeOf(input)));
  const [before = []] = flows.splice(mainInput(node, inputs), 1);
  const sides = [...flows, ...below.filter(isSubquery).map((subquery) => flowTo(subquery, placeOf(subquery)))];
  const cost = innerCost > 0 ? 0 : Math.max(added, 0) * place.runs;
  return [...before, { id: place.id, node, filter, cost, repeated: place.repeated, sides }];
}

/** A subquery gives an operator a value, not its rows, and is no part of the operator's cost. */
const isSubquery = ({ kind }: PlanNode): boolean => kind === 'subquery';

const unwrapped = (node: PlanNode): PlanNode => (node.kind === 'hash' ? node.children[0] : node);

/** A hash join continues its longer side, or else the one that it reads first. */
function mainInput({ kind }: PlanNode, [probe, build]: readonly PlanNode[]): number {
  return kind === 'hash-join' && tableCount(build) >= tableCount(probe) ? 1 : 0;
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

const tableCount = (node: PlanNode): number => (node.alias === undefined ? sum(node.children.map(tableCount)) : 1);

const totalCost = (node: PlanNode): number =>
  node.cost ?? sum(node.children.filter((child) => !isSubquery(child)).map(totalCost));

export const stagesOf = (flow: Flow): Stage[] => flow.flatMap((stage) => [...stage.sides.flatMap(stagesOf), stage]);

/** The node whose rows leave the stage. */
export const outputOf = ({ node, filter }: Stage): PlanNode => filter ?? node;

export interface Proportions {
  /** From 0 to 1. */
  costShare(stage: Stage): number;
  /** In pixels. */
  edgeWidth(rows: number | undefined): number;
}

const THINNEST_EDGE = 1.5;
const WIDEST_EDGE = 16;
const PIXELS_PER_DECADE = 2;

/** Edges have one scale for all plans, so that two can be compared side by side. */
export function proportionsOf(flow: Flow): Proportions {
  const total = sum(stagesOf(flow).map(({ cost }) => cost));
  return {
    costShare: ({ cost }) => (total > 0 ? cost / total : 0),
    edgeWidth: (rows = 1) => Math.min(THINNEST_EDGE + PIXELS_PER_DECADE * Math.log10(Math.max(rows, 1)), WIDEST_EDGE),
  };
}

export function tablesIn(root: PlanNode): string[] {
  const stages = [...constantFlows(root), flowOf(root)].flatMap(stagesOf);
  return [...new Set(stages.flatMap(({ node }) => node.table ?? []))];
}

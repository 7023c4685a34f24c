import { expect, it } from 'vitest';
import { branchesOf, previewOf, search } from '../../src/web/trace/outline.js';

const steps = [
  { first: { table: '`t`', cost: 5 } },
  {
    second: [
      { index: 'IX_a', chosen: true },
      { index: 'ix_b', chosen: false },
    ],
  },
];

it('shows a step by its name', () => {
  expect(branchesOf(steps).map(({ key, value }) => `${key} ${previewOf(value)}`)).toEqual([
    'first table `t`',
    'second [2]',
  ]);
});

it('finds values in any case, and keeps the way to them', () => {
  const { matches, count, partial } = search(steps, 'ix_A', 10);
  expect(matches).toEqual(new Map([[1, new Map([[0, new Map([[0, new Map()]])]])]]));
  expect([count, partial]).toEqual([1, false]);
});

it('finds keys, and a key with its value', () => {
  expect(['chosen', 'chosen: true', 'second', 'absent'].map((text) => search(steps, text, 10).count)).toEqual([
    2, 1, 1, 0,
  ]);
});

it('stops at its limit', () => {
  expect(search(steps, 'index', 1)).toMatchObject({ count: 1, partial: true });
});

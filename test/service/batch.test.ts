import { expect, test } from 'vitest';
import { Batch } from '../../src/service/jobs/batch.js';

test('jobs from several clients run in the order of their arrival', async () => {
  const batch = new Batch();
  const events = [];
  const submit = async (name) => {
    await batch.run({}, () => events.push(`run ${name}`));
    events.push(`answer ${name}`);
  };
  await Promise.all([submit('a'), submit('b')]);
  expect(events.filter((event) => event.startsWith('run'))).toEqual(['run a', 'run b']);
  expect(events).toHaveLength(4);
});

test('a failing job leaves the others alone', async () => {
  const batch = new Batch();
  const failing = batch.run({}, () => JSON.parse('{'));
  const other = batch.run({}, () => 2);
  await expect(failing).rejects.toThrow(SyntaxError);
  expect(await other).toBe(2);
});

test('a lone client is served at once', async () => {
  const batch = new Batch();
  const client = {};
  await batch.run(client, () => 1);
  expect(batch.run(client, () => 2)).toBe(2);
});

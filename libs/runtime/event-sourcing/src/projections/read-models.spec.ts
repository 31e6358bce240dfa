import { expect, it } from 'vitest';
import { Unavailable } from '#libs/kernel';
import { openTasks, TASKS } from './projections.fixtures.js';
import { ReadModels } from './read-models.js';

it("tells another service's process whether a read model runs, and has folded the history", async () => {
  const { store, views, leases, clock, logger, write, replica } = await openTasks();
  const elsewhere = new ReadModels({ store, views, leases, clock, logger }, [TASKS]);
  await expect(elsewhere.assertBuilt(TASKS)).resolves.toBeUndefined();

  await write('a', 'open');
  expect(await elsewhere.isRunning(TASKS)).toBe(false);
  await expect(elsewhere.assertBuilt(TASKS)).rejects.toThrow(Unavailable);

  await replica().ids('all');
  expect(await elsewhere.isRunning(TASKS)).toBe(true);
  await expect(elsewhere.assertBuilt(TASKS)).resolves.toBeUndefined();
});

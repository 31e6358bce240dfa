import { setImmediate } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { currentContext, withContext } from './context.js';
import { afterThisStep, inStep } from './in-step.js';

it('lets callers from separate callbacks go on side by side, each in its own context', async () => {
  const order: string[] = [];
  const work = async () => {
    await inStep();
    order.push(`${currentContext()?.actor}1`);
    await inStep();
    order.push(`${currentContext()?.actor}2`);
  };
  await Promise.all(
    ['a', 'b'].map((actor) => setImmediate().then(() => withContext({ actor }, work))),
  );
  expect(order).toEqual(['a1', 'b1', 'a2', 'b2']);
});

it('ends a step when its promises have settled, and makes a later caller wait a turn', async () => {
  const order: string[] = [];
  await inStep();
  const turned = setImmediate().then(() => order.push('turned'));
  const later = new Promise<void>(afterThisStep).then(async () => {
    order.push('ended');
    await inStep();
    order.push('next step');
  });
  for (let hops = 0; hops < 10; hops++) await inStep();
  order.push('settled');
  await Promise.all([turned, later]);
  expect(order).toEqual(['settled', 'ended', 'turned', 'next step']);
});

import { setImmediate } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { Turnstile } from './turnstile.js';

function setUp() {
  const turnstile = new Turnstile(2);
  const running = new Map<string, (isPrompt: boolean) => void>();
  const givenBack: string[] = [];
  const enter = (lane: string, ...names: string[]) => {
    for (const name of names) {
      turnstile.enter(lane, {
        make: () => new Promise((resolve) => running.set(name, resolve)),
        giveBack: () => givenBack.push(name),
      });
    }
  };
  const end = async (name: string, isPrompt: boolean) => {
    running.get(name)!(isPrompt);
    running.delete(name);
    await setImmediate();
  };
  return { enter, end, givenBack, running: () => [...running.keys()] };
}

it('runs only so many in each lane, and the next in order as one ends', async () => {
  const { enter, end, running, givenBack } = setUp();
  enter('a', 'a1', 'a2', 'a3', 'a4');
  enter('b', 'b1');
  expect(running()).toEqual(['a1', 'a2', 'b1']);

  await end('a2', true);
  expect([running(), givenBack]).toEqual([['a1', 'b1', 'a3'], []]);
});

it('gives back all that wait behind a slow or failed attempt, in that lane alone', async () => {
  const { enter, end, running, givenBack } = setUp();
  enter('a', 'a1', 'a2', 'a3', 'a4');
  enter('b', 'b1', 'b2', 'b3');
  await end('a1', false);
  expect([running(), givenBack]).toEqual([
    ['a2', 'b1', 'b2'],
    ['a3', 'a4'],
  ]);

  enter('a', 'a5', 'a6');
  expect(running()).toEqual(['a2', 'b1', 'b2', 'a5']);
});

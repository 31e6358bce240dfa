import type { LookupFunction } from 'node:net';
import { expect, it, vi } from 'vitest';
import { guardedLookup } from './guarded-lookup.js';
import { CidrList } from './index.js';

// Every resolver here is a stand-in, and nothing connects to what it answers.
const open = { allowPublic: true, allowed: CidrList.parse('') };
const loopbackOnly = { allowPublic: false, allowed: CidrList.parse('127.0.0.1') };

function ask(lookup: LookupFunction, name: string, all = true) {
  return new Promise((resolve, reject) => {
    lookup(name, { all }, (error, answer) => (error ? reject(error) : resolve(answer)));
  });
}

it('hands the socket only the permitted addresses of a name', async () => {
  const lookup = guardedLookup(open, async () => ['10.0.0.1', '11.0.0.1', '::1', '2400::1']);
  expect(await ask(lookup, 'shop.example')).toEqual([
    { address: '11.0.0.1', family: 4 },
    { address: '2400::1', family: 6 },
  ]);
  expect(await ask(lookup, 'shop.example', false)).toBe('11.0.0.1');
});

it('refuses a name that turns private, without telling its address', async () => {
  const resolve = vi.fn().mockResolvedValueOnce(['11.0.0.1']).mockResolvedValue(['10.0.0.1']);
  const lookup = guardedLookup(open, resolve);
  expect(await ask(lookup, 'shop.example')).toHaveLength(1);
  await expect(ask(lookup, 'shop.example')).rejects.toMatchObject({
    code: 'address_refused',
    message: 'The gateway may not call shop.example: its address is not public.',
  });
});

it('asks no resolver when public addresses are off', async () => {
  const resolve = vi.fn();
  const lookup = guardedLookup(loopbackOnly, resolve);
  await expect(ask(lookup, 'shop.example')).rejects.toMatchObject({ code: 'address_refused' });
  expect(await ask(lookup, 'localhost')).toEqual([{ address: '127.0.0.1', family: 4 }]);
  expect(resolve).not.toHaveBeenCalled();
});

it('shares a look-up under way, and its failure, but does not remember it', async () => {
  const failure = new Error('no such name');
  const resolve = vi.fn().mockRejectedValueOnce(failure).mockResolvedValue(['11.0.0.1']);
  const lookup = guardedLookup(open, resolve);
  const both = await Promise.allSettled([ask(lookup, 'shop.example'), ask(lookup, 'shop.example')]);
  expect(both).toEqual(Array(2).fill({ status: 'rejected', reason: failure }));
  expect(resolve).toHaveBeenCalledOnce();
  expect(await ask(lookup, 'shop.example')).toHaveLength(1);
});

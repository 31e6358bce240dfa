import { beforeEach, describe, expect, it } from 'vitest';
import type { Leases } from '#libs/ports';
import { type AdapterFactory, times, unique } from '../support.js';
import { minute } from './support.js';

export function leasesContract(factory: AdapterFactory<Leases>): void {
  describe('leases', () => {
    let leases: Leases;
    let name: string;

    beforeEach(async () => {
      leases = await factory();
      name = unique('lease');
    });

    const hold = (holder: string, from: number, until: number) =>
      leases.hold(name, holder, minute(from), minute(until));
    const isHeld = (at: number) => leases.isHeld(name, minute(at));

    it('is held from when it is taken until its end', async () => {
      expect(await isHeld(0)).toBe(false);
      expect(await hold('a', 0, 5)).toBe(true);

      expect(await leases.isHeld(unique('lease'), minute(0))).toBe(false);
      expect([await isHeld(4), await isHeld(5)]).toEqual([true, false]);
    });

    it('tells who holds it, and until when', async () => {
      expect(await leases.find(name, minute(0))).toBeUndefined();
      await hold('a holder, 一', 0, 5);

      expect(await leases.find(name, minute(4))).toEqual({
        holder: 'a holder, 一',
        until: minute(5),
      });
      expect(await leases.find(name, minute(5))).toBeUndefined();
    });

    it('passes to another holder only when it has lapsed', async () => {
      await hold('a', 0, 5);

      expect(await hold('b', 4, 20)).toBe(false);
      expect(await hold('b', 5, 20)).toBe(true);
      expect(await hold('a', 6, 20)).toBe(false);
    });

    it('is extended by its holder', async () => {
      await hold('a', 0, 5);

      expect(await hold('a', 4, 9)).toBe(true);
      expect(await hold('b', 8, 20)).toBe(false);
    });

    it('is released by its holder alone', async () => {
      await leases.release(name, 'a');
      await hold('a', 0, 5);
      await leases.release(name, 'b');
      expect(await isHeld(1)).toBe(true);

      await leases.release(name, 'a');
      expect(await isHeld(1)).toBe(false);
      expect(await hold('b', 1, 5)).toBe(true);
    });

    it('goes to exactly one of many rivals', async () => {
      const taken = await Promise.all(times(20, (rival) => hold(`rival-${rival}`, 0, 5)));

      expect(taken.filter(Boolean)).toHaveLength(1);
    });
  });
}

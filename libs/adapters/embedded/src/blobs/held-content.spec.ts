import { getEventListeners } from 'node:events';
import { addAbortSignal, PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { HeldContent } from './held-content.js';

it.each(['goods', ''])(
  'gives %j whether it is iterated or piped, and then closes',
  async (goods) => {
    const { signal } = new AbortController();
    const held = () => addAbortSignal(signal, new HeldContent(Buffer.from(goods)));

    expect(await text(held())).toBe(goods);
    expect(await text(held().pipe(new PassThrough()))).toBe(goods);
    await expect.poll(() => getEventListeners(signal, 'abort')).toEqual([]);
  },
);

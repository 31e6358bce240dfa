import { expect, it, vi } from 'vitest';
import { Answer, READ_AHEAD_BYTES } from './answer.js';

const KIB = 1024;
const shared = Buffer.allocUnsafeSlow(2 * READ_AHEAD_BYTES);

it.each([
  ['its bytes', 8, () => shared.subarray(0, 64 * KIB)],
  ['the number of its chunks', 256, () => shared.subarray(0, 1)],
  [
    'the large buffers that they hold on to',
    2,
    () => Buffer.allocUnsafeSlow(shared.length).subarray(0, 64 * KIB),
  ],
])('stops a host that is ahead by %s, until all is read', (_, most, nextChunk) => {
  const controller: any = { pause: vi.fn(), resume: vi.fn() };
  const answer = new Answer(() => undefined);
  answer.onRequestStart(controller, {});
  answer.onResponseStart(controller, 200, {});
  for (let chunks = 1; chunks < most; chunks++) answer.onResponseData(controller, nextChunk());
  expect(controller.pause).not.toHaveBeenCalled();
  answer.onResponseData(controller, nextChunk());
  expect(controller.pause).toHaveBeenCalledOnce();

  for (let chunks = 1; chunks < most; chunks++) answer.take();
  expect(controller.resume).not.toHaveBeenCalled();
  answer.take();
  expect(controller.resume).toHaveBeenCalledOnce();
});

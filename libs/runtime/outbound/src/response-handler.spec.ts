import { expect, it, vi } from 'vitest';
import { ResponseHandler, READ_AHEAD_BYTES } from './response-handler.js';

const KIB = 1024;
const shared = Buffer.allocUnsafeSlow(2 * READ_AHEAD_BYTES);

it.each([
  ['its bytes', 8, () => shared.subarray(0, 64 * KIB)],
  ['the number of its chunks', 256, () => shared.subarray(0, 1)],
])('stops a host that is ahead by %s, until all is read', (_, most, nextChunk) => {
  const controller: any = { pause: vi.fn(), resume: vi.fn() };
  const response = new ResponseHandler(() => undefined);
  response.onRequestStart(controller, {});
  response.onResponseStart(controller, 200, {});
  for (let chunks = 1; chunks < most; chunks++) response.onResponseData(controller, nextChunk());
  expect(controller.pause).not.toHaveBeenCalled();
  response.onResponseData(controller, nextChunk());
  expect(controller.pause).toHaveBeenCalledOnce();

  for (let chunks = 1; chunks < most; chunks++) response.take();
  expect(controller.resume).not.toHaveBeenCalled();
  response.take();
  expect(controller.resume).toHaveBeenCalledOnce();
});

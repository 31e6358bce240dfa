import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { stopIdleTimerLoop } from './idle-timer.js';
import { kafkajsInternal } from './internals.js';

const RequestQueue = kafkajsInternal('network/requestQueue/index') as any;

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function request(queue: any, correlationId: number) {
  const sendRequest = vi.fn();
  const entry = { correlationId, resolve: vi.fn(), reject: vi.fn() };
  queue.push({ entry, expectResponse: true, sendRequest });
  return sendRequest;
}

function queueAfterOneResponse() {
  const queue = new RequestQueue({ requestTimeout: 1000, logger: { debug: vi.fn() } });
  request(queue, 1);
  queue.fulfillRequest({ correlationId: 1, payload: Buffer.alloc(0), size: 0 });
  return queue;
}

it("still sends a request that a broker's throttle held back", () => {
  stopIdleTimerLoop();
  const queue = queueAfterOneResponse();
  queue.maybeThrottle(500);
  const send = request(queue, 2);
  vi.advanceTimersByTime(499);
  expect(send).not.toHaveBeenCalled();

  vi.advanceTimersByTime(1);
  expect(send).toHaveBeenCalledOnce();
  expect(vi.getTimerCount()).toBe(0);
});

import { expect, it } from 'vitest';
import { decodeEnvelope } from '#libs/contracts';
import { BATCH_BYTES, recordBatches } from './record-batches.js';

const place = { id: 'id', type: 'Type', stream: 'stream-1', revision: 0, position: '1' };

it('writes the stream as the key and the envelope as the value', () => {
  const data = JSON.parse('{"z":[1.5,null],"a":"支付 \\ud800","__proto__":{"kept":true}}');
  const event = { ...place, data, metadata: { actor: 'admin' } };
  const [{ key, value, headers }] = [...recordBatches([event], 'life')][0]!.messages as any;

  expect(headers).toEqual({ 'itpay-topic-id': 'life' });
  expect(String(key)).toBe('stream-1');
  expect(String(value)).toBe(JSON.stringify(event));
  expect(JSON.stringify(decodeEnvelope(String(value)))).toBe(JSON.stringify(event));
});

it('bounds each batch, and lets an oversized event travel alone', () => {
  const events = [0.4, 0.4, 0.4, 1.5, 0.1].map((share, index) => ({
    ...place,
    position: String(index),
    data: { text: 'x'.repeat(share * BATCH_BYTES) },
    metadata: {},
  }));
  const batches = [...recordBatches(events, 'life')];
  expect(batches.map(({ messages }) => messages.length)).toEqual([2, 1, 1, 1]);
  expect(batches.map(({ lastPosition }) => lastPosition)).toEqual(['1', '2', '3', '4']);
});

import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { json } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, inject, it } from 'vitest';
import { IS_LONG, type TestMerchant, useGateway } from './harness/index.js';
import { peakGrowthMib, residentMib } from './harness/resident-memory.js';
import { scenario } from './harness/scenario.js';
import { startSource } from './harness/source.js';
import { StreamRecipient } from './harness/stream-recipient.js';
import { beginDownload, measure, MIB } from './harness/transfers.js';

const GIB = 1024 * MIB;
const GROWTH_LIMIT_MIB = 150;
const PATIENCE_MS = 300_000;
const NOISE = randomBytes(MIB);

const gateway = useGateway();

/** Every mebibyte carries its offset, so one that is lost, repeated or moved changes the checksum. */
function* generate(size: number) {
  for (let offset = 0; offset < size; offset += MIB) {
    const block = Buffer.from(NOISE);
    block.writeDoubleBE(offset);
    yield block.subarray(0, size - offset);
  }
}

/** Reads nothing at first, and then less than the gateway could send. */
async function* slowly(content: AsyncIterable<Buffer>) {
  await setTimeout(2000);
  let sinceRest = 0;
  for await (const chunk of content) {
    yield chunk;
    sinceRest += chunk.length;
    if (sinceRest < 4 * MIB) continue;
    sinceRest = 0;
    await setTimeout(10);
  }
}

async function upload(merchant: TestMerchant, size: number) {
  const sending = request(`${gateway.url}/v1/goods`, {
    method: 'POST',
    headers: {
      authorization: `Bearer ${merchant.token}`,
      'content-type': 'application/octet-stream',
      'content-length': size,
    },
  });
  const [[response]] = await Promise.all([
    once(sending, 'response'),
    pipeline(generate(size), sending),
  ]);
  return json(response as IncomingMessage);
}

async function host(size: number) {
  // A fetch that is broken off shows as a failed delivery.
  const source = await startSource((response) =>
    pipeline(generate(size), response).catch(() => undefined),
  );
  return source.url;
}

interface Sale {
  size: number;
  from: 'upload' | 'source';
  encrypted?: boolean;
  reader?: (content: AsyncIterable<Buffer>) => AsyncIterable<Buffer>;
}

/** Sells a generated file, and checks that it arrives whole and leaves a receipt. */
async function sell({ size, from, encrypted, reader = (content) => content }: Sale) {
  const merchant = await gateway.merchant();
  const file = await measure(generate(size));
  const recipient = encrypted ? new StreamRecipient() : undefined;
  if (from === 'upload') expect(await upload(merchant, size)).toMatchObject(file);
  const { id } = await merchant.ok('POST', '/v1/deliveries', {
    payment_intent_id: (await merchant.paidPayment()).id,
    type: 'signed_url',
    goods: {
      type: 'application/zip',
      checksum: file.checksum,
      ttl_seconds: 3600,
      source_url: from === 'source' ? await host(size) : undefined,
    },
    ...recipient?.fields(),
  });
  const ready = await merchant.waitForStatus(id, 'ready', PATIENCE_MS);

  const response = await beginDownload(ready.access.url);
  expect(Number(response.headers['content-length'])).toBe(encrypted ? size + 24 + 16 : size);
  const body = reader(response);
  expect(await (recipient ? recipient.open(ready, body) : measure(body))).toEqual(file);
  expect(await merchant.delivery(id)).toMatchObject({ status: 'delivered', receipt: {} });
}

/** Taken once, so that what one large sale leaves behind counts against the next. */
const warmedUpLevels = scenario(async () => {
  await sell({ size: MIB, from: 'upload' });
  await sell({ size: MIB, from: 'source', encrypted: true });
  return residentMib(gateway);
});

describe(`a large file arrives whole with memory growing by less than ${GROWTH_LIMIT_MIB} MiB`, () => {
  const sales: [string, Sale][] = [
    ['1 GiB uploaded and sent to a slow reader', { size: GIB, from: 'upload', reader: slowly }],
    ['1 GiB uploaded and encrypted', { size: GIB, from: 'upload', encrypted: true }],
    [
      '2 GiB + 1 byte fetched and encrypted',
      { size: 2 * GIB + 1, from: 'source', encrypted: true },
    ],
  ];
  // Encrypting is the same code in both shapes. What a cluster adds is the hop through the gateway.
  const mebibytes = inject('sharedServers') ? 2 * GROWTH_LIMIT_MIB : 1024;
  const allInOne: [string, Sale] = [
    `${mebibytes} MiB fetched, encrypted and sent to a slow reader`,
    { size: mebibytes * MIB, from: 'source', encrypted: true, reader: slowly },
  ];
  const long = inject('sharedServers') ? sales.slice(0, 1) : sales;
  it.for(IS_LONG ? long : [allInOne])(
    '%s',
    { timeout: 2 * PATIENCE_MS },
    async ([, sale], { annotate }) => {
      const growth = await peakGrowthMib(gateway, await warmedUpLevels(), () => sell(sale));
      await annotate(`Resident memory grew by ${growth.toFixed(0)} MiB`);
      expect(growth).toBeLessThan(GROWTH_LIMIT_MIB);
    },
  );
});

describe('an empty file is delivered like any other', () => {
  it.for<[string, Sale]>([
    ['uploaded', { size: 0, from: 'upload' }],
    ['uploaded and encrypted', { size: 0, from: 'upload', encrypted: true }],
    ['fetched', { size: 0, from: 'source' }],
    ['fetched and encrypted', { size: 0, from: 'source', encrypted: true }],
  ])('%s', ([, sale]) => sell(sale));
});

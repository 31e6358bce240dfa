import { randomBytes } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { ItPayPayer } from '#libs/sdk';
import {
  Api,
  download,
  outcome,
  Receiver,
  sha256,
  type TestMerchant,
  useGateway,
} from './harness/index.js';
import { LICENCE, licenceSeller, settled } from './harness/licence-seller.js';
import { pauseDownload } from './harness/paused-download.js';
import { Recipient } from './harness/recipient.js';
import { Tamper } from './harness/tamper.js';
import { MIB } from './harness/transfers.js';

const gateway = useGateway();
const FILE = Buffer.from('A field guide.');
const DAY_MS = 86_400_000;

const path = ({ id }: any) => `/v1/deliveries/${id}/reissue`;

async function sale(merchant: TestMerchant, fields: object = {}, paymentFields?: object) {
  const payment = await merchant.paidPayment(paymentFields);
  const delivery = await merchant.readyDelivery(FILE, { payment_intent_id: payment.id, ...fields });
  const payer = new Api(gateway, payment.client_secret);
  const listed = async () =>
    (await payer.ok('GET', `/v1/payment-intents/${payment.id}/deliveries`)).data;
  return { payment, delivery, payer, listed };
}

async function refund(merchant: TestMerchant, payment: any, fields: object = {}) {
  const { id } = await merchant.ok('POST', '/v1/refunds', {
    payment_intent_id: payment.id,
    ...fields,
  });
  return merchant.receiver.waitFor('revocation.succeeded', id.replace('re_', 'rev_'));
}

describe('the merchant', () => {
  it('replaces a spent link, which keeps its receipt and says that it was replaced', async () => {
    const merchant = await gateway.merchant();
    const { payment, delivery, listed } = await sale(
      merchant,
      { metadata: { order: 7 } },
      { payer: { email: 'a@example.com' } },
    );
    await download(delivery.access.url);
    const { receipt } = await merchant.waitForStatus(delivery.id, 'delivered');

    const { status, body: next } = await merchant.call('POST', path(delivery));
    expect(status).toBe(201);
    expect(next).toMatchObject({
      status: 'ready',
      reissue_of: delivery.id,
      goods: delivery.goods,
      metadata: { order: 7 },
    });
    expect((await download(next.access.url)).bytes).toEqual(FILE);
    const refused = await download(`${delivery.access.url}&again=1`);
    expect(outcome(refused)).toBe('410 delivery_replaced');
    const page = await fetch(delivery.access.page_url);
    expect([page.status, await page.text()]).toEqual([
      410,
      expect.stringContaining('This link has been replaced'),
    ]);
    const old = {
      status: 'delivered',
      receipt,
      reissued_as: next.id,
      reissued_by: 'merchant',
      can_reissue: false,
    };
    expect(await merchant.delivery(delivery.id)).toMatchObject(old);
    await merchant.receiver.waitFor('delivery.reissued', delivery.id);
    expect(await listed()).toMatchObject([{ id: next.id, reissues_left: 3 }, { id: delivery.id }]);
    const mail = async () => (await merchant.ok('GET', '/v1/sandbox/mail')).data;
    const leadsToGoods = {
      to: 'a@example.com',
      text: expect.stringContaining(payment.checkout_url),
    };
    await expect
      .poll(mail, { message: 'the receipt and the reissue' })
      .toMatchObject([leadsToGoods, leadsToGoods]);
    const evidence = await merchant.ok('GET', `/v1/deliveries/${delivery.id}/evidence`);
    expect(JSON.stringify(evidence)).toContain(`replaced by ${next.id}`);
  });

  it('cuts a running download, and shows the unused delivery as expired', async () => {
    const merchant = await gateway.merchant();
    const delivery = await merchant.readyDelivery(Buffer.alloc(48 * MIB));
    const paused = await pauseDownload(delivery.access.url);
    await merchant.ok('POST', path(delivery));
    await expect(paused.finish()).rejects.toThrow();
    const old = await merchant.delivery(delivery.id);
    expect(old).toMatchObject({ status: 'expired', expiry_reason: 'reissued' });
    expect(old.receipt).toBeUndefined();
  });

  it('makes one delivery of many taps, and repeats the reply for the same key', async () => {
    const merchant = await gateway.merchant();
    const { delivery, listed } = await sale(merchant);
    const replies = await Promise.all(
      [1, 2, 3, 4].map(() => merchant.call('POST', path(delivery))),
    );
    const [first, ...others] = replies.toSorted((a, b) => a.status - b.status);
    expect(first!.status).toBe(201);
    for (const other of others) {
      expect(outcome(other)).toBe('409 delivery_already_reissued');
      expect(other.body.error.details).toEqual({ reissued_as: first!.body.id });
    }

    const keyed = () => merchant.call('POST', path(first!.body), {}, { 'idempotency-key': 'once' });
    const { body } = await keyed();
    await download(body.access.url);
    const repeat = await keyed();
    expect([repeat.status, repeat.headers.get('idempotent-replayed'), repeat.body]).toEqual([
      201,
      'true',
      body,
    ]);
    expect(await listed()).toHaveLength(3);
  });

  it('encrypts again to the same key or to a new one, which a payer cannot choose', async () => {
    const merchant = await gateway.merchant();
    const [first, second] = [new Recipient(), new Recipient()];
    const { delivery, payer } = await sale(
      merchant,
      first.fields({ key_derivation: 'x25519-hkdf-salted' }),
    );
    const opened = async ({ id }: any, recipient: Recipient) => {
      const ready = await merchant.waitForStatus(id, 'ready');
      return recipient.decrypt((await download(ready.access.url)).bytes, ready);
    };
    const { encryption } = second.fields();
    expect(outcome(await payer.call('POST', path(delivery), { encryption }))).toBe(
      '403 insufficient_permissions',
    );
    const same = await payer.ok('POST', path(delivery));
    expect(await opened(same, first)).toEqual(FILE);
    expect(await opened(await merchant.ok('POST', path(same), { encryption }), second)).toEqual(
      FILE,
    );
    const plain = await merchant.readyDelivery();
    expect(outcome(await merchant.call('POST', path(plain), { encryption }))).toBe(
      '400 invalid_encryption',
    );
  });

  it('alone has a callback made again, which names the delivery that it replaces', async () => {
    const [merchant, handler] = [await gateway.merchant(), await Receiver.start()];
    const payment = await merchant.paidPayment();
    const fields = { payment_intent_id: payment.id, type: 'callback', callback_url: handler.url };
    const delivery = await merchant.waitForStatus(
      (await merchant.createDelivery(FILE, fields)).id,
      'delivered',
    );
    const payer = new Api(gateway, payment.client_secret);
    expect(outcome(await payer.call('POST', path(delivery)))).toBe('409 invalid_state');
    const next = await merchant.ok('POST', path(delivery));
    await merchant.waitForStatus(next.id, 'delivered');
    expect(handler.calls.map(({ event }) => event.reissue_of)).toEqual([undefined, delivery.id]);
  });

  it('is told that the file was deleted, and can reissue once it is back', async () => {
    const merchant = await gateway.merchant();
    const { delivery } = await sale(merchant);
    await merchant.ok('POST', `/v1/deliveries/${delivery.id}/revoke`);
    await merchant.ok('DELETE', `/v1/goods/${sha256(FILE)}`);
    expect(outcome(await merchant.call('POST', path(delivery)))).toBe('410 goods_deleted');
    await merchant.upload(FILE);
    const next = await merchant.ok('POST', path(delivery));
    expect((await download(next.access.url)).bytes).toEqual(FILE);
  });
});

describe('licence keys', () => {
  it('stay the same, with no call and no stock taken', async () => {
    const { merchant, handler, order } = await licenceSeller(gateway, () => [
      200,
      randomBytes(8).toString('hex'),
    ]);
    await merchant.ok('PUT', '/v1/stock', { product_id: 300, variant_id: 45, quantity: 5 });
    const { payer, ...delivery } = await order([{ ...LICENCE, custom_fields: { seat: 'A' } }], {
      payer: { email: 'a@example.com' },
    });
    const stock = await merchant.ok('GET', '/v1/stock');

    const next = await payer.ok('POST', path(delivery));
    expect(next).toMatchObject({
      status: 'delivered',
      goods: { checksum: delivery.goods.checksum },
    });
    expect(next.items[0].deliverables).toEqual(delivery.items[0].deliverables);
    const stored = await merchant.delivery(next.id);
    expect(stored.items).toEqual(delivery.items);
    expect((await download(stored.access.url)).bytes.toString()).toBe(
      `${delivery.items[0].deliverables[0]}\n`,
    );
    expect(outcome(await download(delivery.access.url))).toBe('410 delivery_replaced');
    const { data } = await payer.ok(
      'GET',
      `/v1/payment-intents/${delivery.payment_intent_id}/deliveries`,
    );
    expect(data[1].items[0].deliverables).toEqual([]);
    await merchant.receiver.waitFor('delivery.delivered', next.id);
    expect(handler.calls).toHaveLength(1);
    expect(await merchant.ok('GET', '/v1/stock')).toEqual(stock);
  });

  it('leave a failed item to be retried on the new delivery, as the same request', async () => {
    let isSoldOut = true;
    const { merchant, handler, order } = await licenceSeller(gateway, ({ item }) =>
      item.product_id === 301 && isSoldOut ? [400, 'Sold out'] : [200, `KEY-${item.product_id}`],
    );
    const delivery = await order([LICENCE, { ...LICENCE, product_id: 301 }]);
    const next = await merchant.ok('POST', path(delivery));
    expect(next.items).toEqual(delivery.items);
    expect(outcome(await merchant.call('POST', `/v1/deliveries/${delivery.id}/retry`))).toBe(
      '410 delivery_replaced',
    );
    const nothing = await order([{ ...LICENCE, product_id: 301 }]);
    expect(outcome(await merchant.call('POST', path(nothing)))).toBe('409 invalid_state');

    isSoldOut = false;
    await merchant.ok('POST', `/v1/deliveries/${next.id}/retry`);
    const { items } = await settled(merchant, next.id);
    expect(items.map((item: any) => item.deliverables)).toEqual([['KEY-300'], ['KEY-301']]);
    const requestOf = (id: string) =>
      handler.calls.find(({ event }) => event.delivery_id === id && event.item.product_id === 301)!
        .event.item.id;
    expect(requestOf(next.id)).toBe(requestOf(delivery.id));
  });
});

describe('the payer', () => {
  it("has the service's allowance along the chain, and the merchant's reissues are not counted", async () => {
    const merchant = await gateway.merchant();
    await merchant.ok('POST', '/v1/services', { id: merchant.serviceId, reissues: 2 });
    const { payment, delivery, payer, listed } = await sale(merchant);
    await download(delivery.access.url);
    expect(await listed()).toMatchObject([{ can_reissue: true, reissues_left: 2 }]);

    const sdk = new ItPayPayer({ url: gateway.url, clientSecret: payment.client_secret });
    const first = await sdk.reissue(delivery.id);
    expect(first).toMatchObject({ reissue_of: delivery.id, reissues_left: 1, metadata: {} });
    expect((await sdk.waitForDelivery()).id).toBe(first.id);
    const last = await payer.ok('POST', path(await merchant.ok('POST', path(first))));
    expect((await download((await sdk.access(last.id)).access_url)).bytes).toEqual(FILE);
    expect((await listed())[0]).toMatchObject({
      id: last.id,
      can_reissue: false,
      reissues_left: 0,
    });
    expect(outcome(await payer.call('POST', path(last)))).toBe('409 limit_reached');
    expect(outcome(await merchant.call('POST', path(last)))).toBe('201');
  });

  it('keeps the link and the allowance while the file is damaged, as does the merchant', async () => {
    const [merchant, tamper, file] = [
      await gateway.merchant(),
      new Tamper(gateway),
      randomBytes(100),
    ];
    const payment = await merchant.paidPayment();
    const delivery = await merchant.readyDelivery(file, { payment_intent_id: payment.id });
    const payer = new Api(gateway, payment.client_secret);
    await tamper.flipByte(await tamper.copyOf(sha256(file)), 50);
    expect(outcome(await download(delivery.access.url))).toBe('503 goods_unavailable');

    for (const [caller, advice] of [
      [payer, 'the seller has been told'],
      [merchant, 'Upload the same file'],
    ] as const) {
      const refused = await caller.call('POST', path(delivery));
      expect(outcome(refused)).toBe('503 goods_unavailable');
      expect(refused.body.error.message).toContain(advice);
    }
    expect(await merchant.delivery(delivery.id)).not.toHaveProperty('reissued_as');

    await merchant.upload(file);
    const next = await payer.ok('POST', path(delivery));
    expect(next.reissues_left).toBe(2);
    expect((await download((await merchant.delivery(next.id)).access.url)).bytes).toEqual(file);
  });

  it("cannot reissue another payment's delivery, nor undo or outrun a revocation", async () => {
    const merchant = await gateway.merchant();
    const [{ delivery, payer }, other] = [await sale(merchant), await sale(merchant)];
    expect(outcome(await other.payer.call('POST', path(delivery)))).toBe('404 not_found');
    const next = await payer.ok('POST', path(delivery));
    await merchant.ok('POST', `/v1/deliveries/${delivery.id}/revoke`, { reason: 'Shared' });
    expect(await merchant.delivery(next.id)).toMatchObject({ status: 'revoked', reason: 'Shared' });
    expect(outcome(await payer.call('POST', path(next)))).toBe('410 delivery_revoked');
    expect((await merchant.ok('POST', path(next))).status).toBe('ready');
  });
});

describe('a refund', () => {
  it('of the whole amount leaves nothing to reissue, whichever comes first', async () => {
    const merchant = await gateway.merchant();
    for (let round = 0; round < 4; round++) {
      const { payment, delivery, listed } = await sale(merchant);
      if (round === 0) await merchant.ok('POST', `/v1/deliveries/${delivery.id}/revoke`);
      await Promise.all([
        refund(merchant, payment),
        round > 0 && merchant.call('POST', path(delivery)),
      ]);
      for (const one of await listed()) {
        expect(one).toMatchObject({ status: 'revoked', can_reissue: false });
        expect((await merchant.delivery(one.id)).can_reissue).toBe(false);
        expect(outcome(await merchant.call('POST', path(one)))).toBe('410 delivery_revoked');
      }
    }
  });

  it('that names a replaced delivery revokes all that came after it', async () => {
    const merchant = await gateway.merchant();
    const { payment, delivery } = await sale(merchant);
    const second = await merchant.ok('POST', path(delivery));
    const third = await merchant.ok('POST', path(second));
    const revocation = await refund(merchant, payment, {
      amount: { value: 100, currency: 'CNY' },
      revoke: { targets: [{ type: 'delivery', id: second.id }] },
    });
    expect(JSON.stringify(revocation)).toContain(third.id);
    expect(outcome(await download(third.access.url))).toBe('410 delivery_revoked');
  });
});

it('gives a buyer the file and the keys again a month later', async () => {
  const { merchant, order } = await licenceSeller(gateway);
  const [{ delivery, payer, listed }, keys] = [await sale(merchant), await order()];
  await gateway.stop();
  await gateway.start({ clockShiftMs: 30 * DAY_MS });

  expect(await listed()).toMatchObject([{ status: 'expired', can_reissue: true }]);
  const { id } = await payer.ok('POST', path(delivery));
  const { access_url } = await payer.ok('GET', `/v1/deliveries/${id}/access`);
  expect((await download(access_url)).bytes).toEqual(FILE);
  const { items } = await keys.payer.ok('POST', path(keys));
  expect(items[0].deliverables).toEqual(keys.items[0].deliverables);
});

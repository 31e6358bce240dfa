import { describe, expect, it } from 'vitest';
import { DAY_MS } from '#libs/kernel';
import * as past from './delivery.fixtures.js';
import { created, EXPIRY, given, madeReady, NOW } from './delivery.fixtures.js';
import {
  confirm,
  expire,
  fail,
  fulfilByCallback,
  makeReady,
  revoke,
  startEncrypting,
  startPreparing,
  webhookType,
} from './lifecycle.decider.js';

const becomeReady = (d) => makeReady(d, { goods: past.goods, nonce: 'n', keyId: 'k' }, NOW + 1);
const failNow = (d) => fail(d, { code: 'source_error', message: 'HTTP 404' }, NOW);

describe('while it is being prepared', () => {
  it('counts the lifetime from ready, and never short', () => {
    given(created, past.preparing)
      .when(becomeReady)
      .thenEmits({ type: 'DeliveryReady', expiresAt: '2026-05-27T10:30:01Z' });
  });

  it('does not go back when it hears of an earlier step again', () => {
    given(created, madeReady)
      .when((d) => startPreparing(d, NOW))
      .thenNothing();
    given(created, madeReady)
      .when((d) => startEncrypting(d, NOW))
      .thenNothing();
    given(created, madeReady).when(becomeReady).thenNothing();
    given(created, madeReady).when(failNow).thenNothing();
  });

  it('stays revoked whatever the preparation or the callback reports', () => {
    const revoked = given(created, past.preparing, past.revoked);
    revoked.when(becomeReady).thenNothing();
    revoked.when(failNow).thenNothing();
    revoked.when((d) => fulfilByCallback(d, past.receipt, undefined)).thenNothing();
  });

  it('issues one receipt for a callback that is reported twice', () => {
    const fulfil = (d) => fulfilByCallback(d, past.receipt, undefined);
    given(created, past.preparing).when(fulfil).thenEmits({ type: 'DeliveryDelivered' });
    given(created, past.preparing, past.delivered).when(fulfil).thenNothing();
  });
});

describe('confirming', () => {
  const confirmNow = (d) => confirm(d, NOW);

  it('confirms a delivered one, once', () => {
    given(created, madeReady, past.delivered)
      .when(confirmNow)
      .thenEmits({ type: 'DeliveryConfirmed' });
    given(created, madeReady, past.delivered, past.confirmed).when(confirmNow).thenNothing();
  });

  it.each([
    ['delivery_not_delivered', []],
    ['delivery_not_delivered', [madeReady]],
    ['delivery_expired', [madeReady, past.expired]],
    ['delivery_revoked', [madeReady, past.delivered, past.revoked]],
    ['delivery_failed', [past.failed]],
  ])('is refused with %s', (code, history) => {
    given(created, ...history)
      .when(confirmNow)
      .thenRefused(code);
  });
});

describe('revoking', () => {
  it('keeps the receipt', () => {
    const after = given(created, madeReady, past.delivered)
      .when((d) => revoke(d, 'refund', NOW))
      .thenEmits({ type: 'DeliveryRevoked', reason: 'refund' });
    expect(after).toMatchObject({ status: 'revoked', receipt: past.receipt });
  });

  it('keeps the first reason', () => {
    given(created, past.revoked)
      .when((d) => revoke(d, 'other', NOW))
      .thenNothing();
  });
});

describe('expiry', () => {
  it('comes at the deadline and not before', () => {
    given(created, madeReady)
      .when((d) => expire(d, EXPIRY - 1))
      .thenNothing();
    given(created, madeReady)
      .when((d) => expire(d, EXPIRY))
      .thenEmits({ reason: 'ttl' });
  });

  it('waits for a download that began in time', () => {
    given(created, madeReady, past.downloading)
      .when((d) => expire(d, EXPIRY + DAY_MS))
      .thenNothing();
  });

  it('ends an unconfirmed delivery after seven days, with its receipt and without a webhook', () => {
    const limit = Date.parse(past.receipt.deliveredAt) + 7 * DAY_MS;
    const delivered = given(created, madeReady, past.delivered, { type: 'LinkClosed' });
    delivered.when((d) => expire(d, limit - 1)).thenNothing();
    const after = delivered.when((d) => expire(d, limit)).thenEmits({ reason: 'unconfirmed' });
    expect(after.receipt).toEqual(past.receipt);
    expect(expire(delivered.state(), limit).map(webhookType)).toEqual([null]);
  });

  it('never reaches a confirmed delivery', () => {
    given(created, madeReady, past.delivered, { type: 'LinkClosed' }, past.confirmed)
      .when((d) => expire(d, NOW + 365 * DAY_MS))
      .thenNothing();
  });
});

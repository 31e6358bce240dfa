import { randomBytes, randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { expect, it } from 'vitest';
import { MINUTE_MS } from '#libs/kernel';
import { parkEvents } from '../compatibility/record/offline.js';
import { EmbeddedInstallation } from '../harness/embedded-installation.js';
import { download, outcome, runItpay, type TestMerchant, useGateway } from '../harness/index.js';
import { metricOf } from '../harness/metrics.js';
import { repair, waitForProblems } from '../harness/problems.js';
import { Recipient } from '../harness/recipient.js';

const installation = new EmbeddedInstallation();
const gateway = useGateway({}, installation);
const quarantine = async () => (await gateway.admin.ok('GET', '/v1/admin/quarantine')).data;
const streams = async () => [...new Set((await quarantine()).map(({ stream }) => stream))].sort();
const act = (entry: any, action: string) =>
  gateway.admin.call('POST', `/v1/admin/quarantine/${encodeURIComponent(entry.id)}/${action}`);

function sql(statement: string, ...values: any[]) {
  using events = new DatabaseSync(join(installation.dataDir, 'events.db'));
  return events.prepare(statement).all(...values) as any[];
}

async function restartWithoutReadModels() {
  for (const end of ['', '-wal', '-shm'])
    rmSync(join(installation.dataDir, `views.db${end}`), { force: true });
  await gateway.start();
}

/** An encrypted sale, which needs a preparation and sends webhooks. */
async function sell(merchant: TestMerchant) {
  const { id, access } = await merchant.readyDelivery(randomBytes(100), new Recipient().fields());
  expect(outcome(await download(access.url))).toBe('200');
  await merchant.receiver.waitFor('delivery.delivered', id);
  return id;
}

it('sets damaged streams aside, names them, goes on selling, and takes a mended one back', async () => {
  const [merchant, other] = [await gateway.merchant(), await gateway.merchant()];
  const delivery = `delivery-${await sell(merchant)}`;
  await gateway.stop();
  const [call, preparation] = ['call-%', 'preparation-%'].map(
    (like) => sql('SELECT stream FROM events WHERE stream LIKE ?', like)[0].stream,
  );
  const append = `INSERT INTO events (stream, revision, id, type, data, metadata)
    SELECT stream, max(revision) + 1, ?, ?, ?, metadata FROM events WHERE stream = ?`;
  sql(append, randomUUID(), 'NoSuchEvent', '{}', call);
  sql(append, randomUUID(), 'PreparationFailed', 'not JSON', preparation);
  const where = 'WHERE stream = ? AND revision = 1';
  const [{ data }] = sql(`SELECT data FROM events ${where}`, delivery);
  const wrong = Object.fromEntries(Object.keys(JSON.parse(data)).map((field) => [field, [7]]));
  sql(`UPDATE events SET data = ? ${where}`, JSON.stringify(wrong), delivery);

  await restartWithoutReadModels();
  await Promise.all([sell(merchant), sell(other)]);
  await expect.poll(streams).toEqual([call, delivery, preparation]);
  const entries = await quarantine();
  for (const { stream, ...entry } of entries) {
    expect(entry).toMatchObject({ kind: 'unreadable', merchant_id: merchant.account.id });
    expect(gateway.log()).toMatch(new RegExp(`${stream}.*stream quarantined`));
  }
  expect(await metricOf(gateway, 'quarantined_streams{projection="calls"')).toBe(1);
  expect((await merchant.ok('GET', '/v1/deliveries')).pagination.total).toBe(2);
  const second = await gateway.admin.ok('GET', '/v1/admin/quarantine?offset=1&limit=1');
  expect(second).toMatchObject({ data: [entries[1]], pagination: { total: entries.length } });

  const entryOf = (name: string) => entries.find(({ stream }) => stream === name);
  expect((await act(entryOf(delivery), 'retry')).body).toMatchObject({ status: 'quarantined' });
  expect((await act(entryOf(call), 'dismiss')).body).toMatchObject({ status: 'dismissed' });
  await gateway.stop();
  sql(`UPDATE events SET data = ? ${where}`, data, delivery);
  await gateway.start();
  expect((await act(entryOf(delivery), 'retry')).body).toMatchObject({ status: 'released' });
  expect(outcome(await act(entryOf(delivery), 'retry'))).toBe('404 not_found');
  expect(await streams()).toEqual([preparation]);
  expect((await merchant.ok('GET', '/v1/deliveries?status=delivered')).pagination.total).toBe(2);

  await gateway.stop();
  const rebuilt = await runItpay(['projections', 'rebuild'], {
    ITPAY_DATA_DIR: installation.dataDir,
  });
  expect(rebuilt).toMatchObject({ status: 0, stderr: expect.stringContaining(preparation) });
  await gateway.start();
});

it('names the merchant whose webhooks are overdue', async () => {
  const [stuck, other] = [await gateway.merchant(), await gateway.merchant()];
  const held: ServerResponse[] = [];
  stuck.receiver.answer = (_, response) => held.push(response);
  for (let round = 0; round < 10; round++)
    await Promise.all(Array.from({ length: 10 }, () => stuck.paidPayment()));
  await sell(other);
  const backlog = async () => (await gateway.admin.ok('GET', '/v1/admin/backlog')).data;
  await expect.poll(backlog).toMatchObject([{ queue: 'calls', merchant_id: stuck.account.id }]);

  stuck.receiver.answer = (_, response) => response.end();
  for (const response of held) response.end();
  await expect.poll(backlog).toEqual([]);
});

it('lists parked events and quarantined streams among the problems, and mends or dismisses them', async () => {
  const merchant = await gateway.merchant();
  const { id } = merchant.account;
  const delivery = `delivery-${await sell(merchant)}`;
  await gateway.stop();
  const where = 'WHERE stream = ? AND revision = 1';
  const [{ data }] = sql(`SELECT data FROM events ${where}`, delivery);
  const raised = `SELECT stream, revision FROM events WHERE type = 'WebhookRaised' AND data LIKE ?`;
  await parkEvents(
    installation.dataDir,
    'webhook-dispatcher',
    sql(raised, `%${id}%`).slice(0, 2),
    id,
  );
  await parkEvents(installation.dataDir, 'delivery', [{ stream: delivery, revision: 0 }]);
  await gateway.start();
  expect((await gateway.admin.ok('GET', '/v1/admin/problems/summary')).merchants).toContainEqual(
    expect.objectContaining({
      merchant_id: null,
      counts: [expect.objectContaining({ kind: 'parked_event', count: 1 })],
    }),
  );

  const [retried, dismissed] = await waitForProblems(gateway, id, 'parked_event', 2);
  await repair(gateway, 'retry', retried);
  await repair(gateway, 'dismiss', dismissed);
  await waitForProblems(gateway, id, 'parked_event', 0);
  const again = await gateway.admin.ok('POST', `/v1/admin/parked-events/${dismissed.id}/retry`);
  expect(again.status).toBe('retrying');

  await gateway.stop();
  sql(`UPDATE events SET data = 'not JSON' ${where}`, delivery);
  await restartWithoutReadModels();
  const [stream] = await waitForProblems(gateway, id, 'quarantined_stream');
  expect(stream).toMatchObject({ id: delivery, livemode: null, remedies: ['retry', 'dismiss'] });
  expect((await repair(gateway, 'retry', stream)).refused).toMatchObject([
    { id: delivery, message: expect.stringContaining('It still cannot be read') },
  ]);
  sql(`UPDATE events SET data = ? ${where}`, data, delivery);
  expect(await repair(gateway, 'retry', stream)).toMatchObject({ accepted: 1, refused: [] });
  await waitForProblems(gateway, id, 'quarantined_stream', 0);
});

it('lists jobs that are minutes late among the problems, until they catch up', async () => {
  const merchant = await gateway.merchant();
  const { receiver, account } = merchant;
  const held: ServerResponse[] = [];
  receiver.answer = (_, response) => held.push(response);
  for (let round = 0; round < 10; round++)
    await Promise.all(Array.from({ length: 10 }, () => merchant.paidPayment()));
  await gateway.stop('SIGKILL');
  await gateway.start({ clockShiftMs: 10 * MINUTE_MS });
  expect(await waitForProblems(gateway, account.id, 'overdue_jobs')).toMatchObject([
    { subject: 'calls', livemode: null, remedies: [] },
  ]);

  receiver.answer = (_, response) => response.end();
  for (const response of held) response.end();
  await waitForProblems(gateway, account.id, 'overdue_jobs', 0);
});

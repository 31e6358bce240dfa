import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Keyring } from '#libs/runtime/secrets';
import { sampleLog, stranger, TestLog, withMerchant } from '../audit.fixtures.js';
import { type Audit, nameOf } from '../index.js';

const SAMPLE = sampleLog();
const isCheckpoint = ({ type }: any) => type === 'CheckpointSigned';
const unsigned = () => SAMPLE.copy().remove(isCheckpoint);

async function found(log: TestLog, audit?: Partial<Audit>) {
  const { ok, findings } = await log.verify(audit);
  expect(ok).toBe(findings.length === 0);
  return findings.map(({ kind, event }) => `${kind} ${event ?? ''}`.trim());
}

it('passes a sound log, and counts what it checked and what is not covered', async () => {
  const log = SAMPLE.copy().append('payment-pi_2', ['PaymentCreated'], ['PaymentFailed']);
  expect(await log.verify({ held: [log.at('checkpoint-1@0').data.jws] })).toMatchObject({
    ok: true,
    events: 20,
    streams: 9,
    checkpoints: 3,
    uncovered_events: 2,
    receipts: 2,
    receipt_hmacs: 2,
  });
});

describe('under checkpoints', () => {
  const EDITS: ((event: any, text: string) => void)[] = [
    (event, text) => (event.data.added = text),
    (event, text) => (event.id += text),
    (event, text) => (event.type += text),
    (event, text) => (event.metadata.actor += text),
    (event, text) => (event.metadata.previousHash += text),
    (event) => (event.metadata = {}),
    (event) => (event.data.added = Infinity),
  ];

  it('names any edited event, and no other', async () => {
    const edit = fc.tuple(
      fc.nat(SAMPLE.all.length - 1),
      fc.constantFrom(...EDITS),
      fc.string({ minLength: 1 }),
    );
    await fc.assert(
      fc.asyncProperty(edit, async ([at, change, text]) => {
        const log = SAMPLE.copy();
        change(log.all[at], text);
        expect(await found(log)).toEqual([`altered ${nameOf(log.all[at])}`]);
      }),
      { seed: 7, numRuns: 150 },
    );
  });

  it('names any removed event, and no other', async () => {
    for (const [at, event] of SAMPLE.all.entries()) {
      const log = SAMPLE.copy().remove((_, index) => index === at);
      expect(await found(log, { held: [SAMPLE.latestJws()] })).toContain(
        `removed ${nameOf(event)}`,
      );
      // The last checkpoint alone leaves no trace without the auditor's copy.
      const expected = at === SAMPLE.all.length - 1 ? [] : [`removed ${nameOf(event)}`];
      expect(await found(log)).toEqual(expected);
    }
  });

  it('names each event of a removed stream', async () => {
    const log = SAMPLE.copy().remove(({ stream }) => stream === 'payment-pi_1');
    expect(await found(log)).toEqual([0, 1, 2].map((at) => `removed payment-pi_1@${at}`));
  });

  it('names the first changed event of a chain that was rewritten consistently', async () => {
    const log = SAMPLE.copy();
    log.at('payment-pi_1@1').type = 'PaymentFailed';
    expect(await found(log.rechain())).toEqual([
      'altered payment-pi_1@1',
      'altered payment-pi_1@2',
    ]);
  });

  it("lists findings in the log's order", async () => {
    const log = SAMPLE.copy().remove(({ stream }) => stream === 'idempotency-a');
    log.at('delivery-del_2@0').data.checksum = 'bad';
    log.at('merchant-m_1@0').data.name = 'Other';
    expect(await found(log)).toEqual([
      'altered merchant-m_1@0',
      'removed idempotency-a@0',
      'altered delivery-del_2@0',
    ]);
  });

  it('names an inserted event, a doubled one and a moved one', async () => {
    const [inserted, doubled, moved] = [SAMPLE.copy(), SAMPLE.copy(), SAMPLE.copy()];
    inserted.all.splice(3, 0, new TestLog().append('payment-pi_9', ['PaymentCreated']).all[0]);
    expect(await found(inserted)).toEqual(['inserted payment-pi_9@0']);
    doubled.all.push(doubled.at('payment-pi_1@1'));
    expect(await found(doubled)).toEqual(['inserted payment-pi_1@1']);
    moved.all.unshift(...moved.all.splice(2, 1));
    expect(await found(moved)).toEqual(['moved payment-pi_1@0']);
  });

  it("refuses checkpoints that a forger signed with the forger's own key", async () => {
    expect(await found(unsigned().checkpoint(stranger))).toEqual(['checkpoint checkpoint-1@0']);
  });

  it('still holds after a migration has put an event in front', async () => {
    const log = new TestLog().append('migration-main', ['MigrationStarted']);
    log.all.push(...SAMPLE.copy().all);
    log.append('migration-main', ['MigrationFinished']).checkpoint();
    expect(await log.verify({ held: [SAMPLE.latestJws()] })).toMatchObject({
      ok: true,
      uncovered_events: 0,
    });
    log.all[0].data.lastEventId = 'other';
    expect(await found(log)).toEqual(['altered migration-main@0']);
  });
});

describe('with a checkpoint that the auditor holds', () => {
  const held = [SAMPLE.latestJws()];

  it('finds a cut tail, which nothing else shows', async () => {
    const log = SAMPLE.copy().remove((_, index) => index > 8);
    expect(await found(log)).toEqual([]);
    expect((await log.verify({ held })).findings).toEqual([
      { kind: 'cut', message: expect.stringMatching(/15 events.* has 8 .*payment-pi_1@2/) },
    ]);
  });

  it('finds a history that the holder of the keys rewrote and signed again', async () => {
    const log = unsigned();
    log.at('payment-pi_1@0').data.amount = 1;
    log.rechain().checkpoint();
    expect(await found(log)).toEqual([]);
    expect(await found(log, { held })).toEqual(['rewritten']);
  });

  it('fails if the trusted keys did not sign it', async () => {
    const foreign = unsigned().checkpoint(stranger).latestJws();
    expect(await found(SAMPLE, { held: [foreign] })).toEqual(['checkpoint']);
  });
});

describe('before any checkpoint', () => {
  it.each([
    ['altered payment-pi_1@1', (log: TestLog) => (log.at('payment-pi_1@1').data.x = 1)],
    ['altered payment-pi_1@1', (log) => (log.at('payment-pi_1@1').metadata.previousHash = 'x')],
    ['removed payment-pi_1@0', (log) => log.remove((event) => event === log.at('payment-pi_1@0'))],
    ['removed payment-pi_1@1', (log) => log.remove((event) => event === log.at('payment-pi_1@1'))],
  ])('the chain shows %s', async (expected, tamper) => {
    const log = unsigned();
    tamper(log);
    expect(await found(log)).toEqual([expected]);
  });

  it('a receipt shows that the events before it were rewritten', async () => {
    const log = unsigned();
    log.at('delivery-del_2@1').data.startedAt = 'earlier';
    expect(await found(log.rechain())).toEqual(['receipt delivery-del_2@3']);
  });
});

describe('a receipt', () => {
  const ready = () => withMerchant().ready('del_1');

  it.each([
    ['delivery_id', { claims: { deliveryId: 'del_2' } }],
    ['checksum', { claims: { checksum: 'other' } }],
    ['checksum', { data: { checksum: 'other' } }],
    ['delivered_at', { data: { deliveredAt: '2026-01-01T00:00:00Z' } }],
    ['merchant_id', { claims: { merchantId: 'm_2' } }],
    ['livemode', { claims: { livemode: true } }],
    ['stream_hash', { claims: { streamHash: '' } }],
    ['HMAC', { data: { receiptSignature: '00' } }],
    ['names a key', { by: stranger }],
  ])('fails for its %s', async (cause, forgery) => {
    const { findings } = await ready().deliver('del_1', forgery).checkpoint().verify();
    expect(findings).toMatchObject([
      { event: 'delivery-del_1@3', message: expect.stringContaining(cause) },
    ]);
  });

  it('may come late in its append, be one of several, and have a checksum of its own', async () => {
    const dynamic = { claims: { checksum: 'd1' }, data: { checksum: 'd1' } };
    const log = ready()
      .deliver('del_1', { before: [['DownloadAbandoned'], ['DownloadStarted']] })
      .deliver('del_1', dynamic);
    expect(await log.verify()).toMatchObject({ ok: true, receipts: 2, receipt_hmacs: 2 });
  });

  it.each([
    ['no master key', undefined],
    ['another master key', Keyring.parse('cd'.repeat(32))],
  ])('is checked without its HMAC, given %s', async (_, keyring) => {
    const verdict = await SAMPLE.verify({ keyring });
    expect(verdict).toMatchObject({ ok: true, receipts: 2, receipt_hmacs: 0 });
  });
});

import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openEmbeddedStorage } from '#libs/adapters/embedded';
import { sealedAs } from '#libs/contracts';
import { ReceiptSigner, signReceipt } from '#libs/protocol';
import { eventHash } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { isCoverable, signCheckpoint } from './checkpoints/checkpoint.js';
import { type Audit, type AuditedLog, claimsOf, verifyLog } from './index.js';

export const signer = new ReceiptSigner(Buffer.alloc(32, 1));
export const stranger = new ReceiptSigner(Buffer.alloc(32, 2));
const keyring = Keyring.parse('ab'.repeat(32));
export const START = Date.parse('2026-05-27T09:00:00Z');
const OWNER = { merchantId: 'm_1', livemode: false };

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'itpay-audit-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export async function openStorage() {
  const folder = scratchFolder();
  const storage = await openEmbeddedStorage(folder);
  onTestFinished(() => storage.close());
  return { ...storage, folder };
}

/** A log in an array, which a test can do anything to. Each append takes a second. */
export class TestLog implements AuditedLog {
  constructor(public all: any[] = []) {}

  at(name: string) {
    return this.all.find(({ stream, revision }) => `${stream}@${revision}` === name);
  }

  headOf(name: string) {
    const last = this.all.findLast(({ stream }) => stream === name);
    return last ? eventHash(last) : '';
  }

  append(stream: string, ...events: [type: string, data?: object][]) {
    const recordedAt = new Date(START + this.all.length * 1000 + 500).toISOString();
    for (const [type, data = {}] of events) {
      const revision = this.all.filter((event) => event.stream === stream).length;
      const metadata = { recordedAt, actor: 'admin', previousHash: this.headOf(stream) };
      this.all.push({ stream, revision, id: randomUUID(), type, data, metadata });
    }
    return this;
  }

  /** `claims` and `data` override what an honest gateway would sign and store. */
  deliver(id: string, { claims = {}, data = {}, by = signer, before = [] }: any = {}) {
    const stream = `delivery-${id}`;
    const facts = { deliveryId: id, checksum: 'c0ffee', deliveredAt: '2026-05-27T09:00:00Z' };
    const signed = { ...facts, ...OWNER, streamHash: this.headOf(stream), ...claims };
    const receipt = { receiptJws: by.sign(signed), receiptSignature: signReceipt(signed, 'rs') };
    const delivered = { ...receipt, deliveredAt: facts.deliveredAt, ...data };
    return this.append(stream, ...before, ['DeliveryDelivered', delivered]);
  }

  ready(id: string) {
    return this.append(`delivery-${id}`, ['DeliveryCreated', { ...OWNER, checksum: 'c0ffee' }])
      .append(`delivery-${id}`, ['DeliveryPreparing'])
      .append(`delivery-${id}`, ['DeliveryReady']);
  }

  latestJws(): string {
    return this.all.findLast(({ type }) => type === 'CheckpointSigned')?.data.jws;
  }

  checkpoint(by = signer) {
    const jws = this.latestJws();
    const previous = jws ? { jws, claims: claimsOf(jws)! } : undefined;
    const covered = this.all
      .filter(isCoverable)
      .slice(previous?.claims.events)
      .map((event) => ({ ...event, hash: eventHash(event) }));
    this.all.push(signCheckpoint(previous, covered, by, START));
    return this;
  }

  remove(isRemoved: (event: any, index: number) => boolean) {
    this.all = this.all.filter((event, index) => !isRemoved(event, index));
    return this;
  }

  /** Mends every link, as a careful forger would. */
  rechain() {
    const heads = new Map<string, string>();
    for (const event of this.all) {
      event.metadata.previousHash = heads.get(event.stream) ?? '';
      heads.set(event.stream, eventHash(event));
    }
    return this;
  }

  copy() {
    return new TestLog(structuredClone(this.all));
  }

  verify(audit: Partial<Audit> = {}) {
    return verifyLog({ log: this, keys: [signer.jwk], keyring, ...audit });
  }

  async *events() {
    yield* this.all;
    return undefined;
  }

  async streams(names: string[]) {
    const named = this.all.filter(({ stream }) => names.includes(stream));
    return Map.groupBy(named, ({ stream }) => stream);
  }
}

export function withMerchant() {
  const sealedReceiptSecret = keyring.seal('rs', sealedAs('receipt-secret', OWNER));
  return new TestLog().append(
    'merchant-m_1',
    ['MerchantCreated', { name: '报告 shop' }],
    ['MerchantSecretsIssued', { livemode: false, sealedReceiptSecret }],
  );
}

/** Two sales, covered to the end by three checkpoints. */
export function sampleLog() {
  return withMerchant()
    .append('payment-pi_1', ['PaymentCreated'])
    .ready('del_1')
    .checkpoint()
    .append('payment-pi_1', ['PaymentSucceeded'], ['WebhookRaised'])
    .append('idempotency-a', ['IdempotencyKeyReserved'])
    .deliver('del_1')
    .checkpoint()
    .ready('del_2')
    .append('delivery-del_1', ['DeliveryConfirmed'])
    .deliver('del_2')
    .checkpoint();
}

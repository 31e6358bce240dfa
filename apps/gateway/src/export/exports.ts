import type { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import type { FastifyInstance } from 'fastify';
import type { Counter } from 'prom-client';
import { GoodsReader } from '#libs/domain/goods';
import { Clock, Logger, Refusal, timestamp } from '#libs/kernel';
import { ActionRecorder } from '#libs/runtime/event-sourcing';
import type { Principal } from '#libs/runtime/http';
import { Metrics } from '#libs/runtime/telemetry';
import { Merchants } from '../merchants/merchants.js';
import { ExportCredentials } from './export-credentials.js';
import { MerchantApi } from './merchant-api.js';
import { jsonEntry, ModeEntries, type Summary } from './mode-entries.js';
import { type Entry, zipStream } from './zip-stream.js';

/** For each merchant, and for the operator, on one replica. */
const MAX_RUNNING = 3;
const RETRY_SECONDS = 30;

@Injectable()
export class Exports {
  private readonly running = new Set<Principal>();
  private readonly outcomes: Counter<'outcome'>;

  constructor(
    private readonly merchants: Merchants,
    private readonly credentials: ExportCredentials,
    private readonly goods: GoodsReader,
    private readonly actions: ActionRecorder,
    private readonly clock: Clock,
    private readonly logger: Logger,
    metrics: Metrics,
  ) {
    this.outcomes = metrics.counter('merchant_exports_total', "Exports of a merchant's data", {
      outcome: ['completed', 'abandoned', 'failed'],
    });
  }

  /** A merchant gets the mode of their credential, and the operator gets both. */
  async open(server: FastifyInstance, caller: Principal, merchantId: string): Promise<Readable> {
    const merchant = this.merchants.present(await this.merchants.get(merchantId));
    using opened = new DisposableStack();
    opened.use(this.takeSlot(caller));
    const summary: Summary = { rows: {}, left_out: [] };
    const modes = (caller.scope ? [caller.scope.livemode] : [true, false]).map((livemode) => {
      const owner = { merchantId, livemode };
      const credential = opened.use(this.credentials.issue(caller, owner));
      return new ModeEntries(owner, new MerchantApi(server, credential), this.goods, summary);
    });
    for (const mode of modes) await mode.assertReadable();
    await this.actions.record('merchant.exported', {
      merchantId,
      livemode: caller.scope?.livemode,
    });

    const about = { format: 'itpay-merchant-export', version: 1, merchant_id: merchantId };
    const exported_at = timestamp(this.clock.now());
    async function* entries(): AsyncGenerator<Entry> {
      yield jsonEntry('merchant.json', merchant);
      for (const mode of modes) yield* mode.entries();
      yield jsonEntry('export.json', { ...about, exported_at, ...summary });
    }
    const held = opened.move();
    const archive = zipStream(entries());
    return archive.once('close', () => {
      held.dispose();
      this.report(archive, merchantId);
    });
  }

  private takeSlot(caller: Principal): Disposable {
    const own = [...this.running].filter(
      (one) => one.scope?.merchantId === caller.scope?.merchantId,
    );
    if (own.length >= MAX_RUNNING) {
      const message = `You have ${MAX_RUNNING} exports under way. Wait for one to end.`;
      throw new Refusal(
        'rate_limit_exceeded',
        message,
        { retry_after: RETRY_SECONDS },
        RETRY_SECONDS,
      );
    }
    this.running.add(caller);
    return { [Symbol.dispose]: () => this.running.delete(caller) };
  }

  private report({ errored, readableEnded }: Readable, merchantId: string): void {
    if (errored) this.logger.warn({ err: errored, merchant_id: merchantId }, 'export broken off');
    this.outcomes.inc({ outcome: errored ? 'failed' : readableEnded ? 'completed' : 'abandoned' });
  }
}

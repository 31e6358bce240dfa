import { Controller } from '@nestjs/common';
import { Ctx, Payload } from '@nestjs/microservices';
import { streamId } from '#libs/contracts';
import { existing } from '#libs/kernel';
import { type EventSource, OnEventWith } from '#libs/runtime/event-sourcing';
import { KeyReplacements } from './key-replacements.js';
import type { Sale } from './key-sales.js';
import { poolIn, PoolStreams } from './pool-streams.js';

/** Finishes a replacement whose request was cut off. */
@Controller()
export class ReplacementsConsumer {
  constructor(
    private readonly streams: PoolStreams,
    private readonly replacements: KeyReplacements,
  ) {}

  @OnEventWith('delivery', 'PoolKeysSold', 'replaces')
  async replaced(@Payload() sale: Sale, @Ctx() { stream }: EventSource): Promise<void> {
    const pool = poolIn(await this.streams.repository.load(existing(streamId('stock', stream))));
    // A deleted pool's keys do not stay in storage.
    if (sale.replaces !== undefined && !pool.deletedAt)
      await this.replacements.handOver(pool, sale);
  }
}

import { Injectable } from '@nestjs/common';
import { type Goods, type GoodsEvent, type GoodsRef, NO_GOODS } from '#libs/contracts';
import { TakedownMail } from '#libs/domain/directory';
import { TAKEDOWN_LAG_MS } from '#libs/domain/goods';
import { notFound, pause } from '#libs/kernel';
import { GoodsStore } from '../goods/goods-store.js';
import { OfferedFiles } from './offered-files.js';
import { restore, takeDown } from './takedown.decider.js';

type Decide = (
  goods: Goods | undefined,
  ref: GoodsRef,
  filename: string | undefined,
  now: number,
) => GoodsEvent[];

/** Each applies to both modes, since a test link serves real bytes too. A repeat finishes one that broke off. */
@Injectable()
export class Takedowns {
  constructor(
    private readonly goodsStore: GoodsStore,
    private readonly offered: OfferedFiles,
    private readonly mail: TakedownMail,
  ) {}

  async takeDown(file: GoodsRef, reason: string): Promise<Goods> {
    const after = await this.change(file, reason, (goods, ref, filename, now) =>
      takeDown(goods, { ...ref, reason, filename }, now),
    );
    await pause(TAKEDOWN_LAG_MS);
    return after;
  }

  restore(file: GoodsRef): Promise<Goods> {
    return this.change(file, undefined, (goods, _ref, _filename, now) => restore(goods, now));
  }

  /** Resolves with the mode that has the file. Only the live stream asks for a mail, so that one is sent. */
  private async change(file: GoodsRef, reason: string | undefined, decide: Decide): Promise<Goods> {
    const refs = [true, false].map((livemode) => ({ ...file, livemode }));
    const filename = await this.filenameOf(refs, file.checksum);
    const news = {
      object: 'file',
      name: filename ?? file.checksum,
      path: 'goods',
      reason,
    } as const;
    const changed: Goods[] = [];
    for (const ref of refs) {
      const after = await this.goodsStore.change(ref, (goods, now) => {
        const events = decide(goods, ref, filename, now);
        const isNews = ref.livemode && events.length > 0;
        return isNews ? [...events, this.mail.request(ref, news)] : events;
      });
      if (after) changed.push(after);
    }
    return changed.find(({ copy }) => copy) ?? changed[0] ?? NO_GOODS;
  }

  /** Refuses a file that the merchant has never stored and does not offer, as after a typing error. */
  private async filenameOf(refs: GoodsRef[], checksum: string): Promise<string | undefined> {
    const stored = await Promise.all(refs.map((ref) => this.goodsStore.find(ref)));
    if (stored.some(Boolean)) return stored.map(nameOf).find(Boolean);
    const block = (await Promise.all(refs.map((ref) => this.offered.find(ref)))).find(Boolean);
    if (!block) throw notFound('file', checksum);
    return block.filename;
  }
}

function nameOf(goods: Goods | undefined): string | undefined {
  return goods?.upload?.filename ?? goods?.sources.at(-1)?.filename ?? goods?.takedown?.filename;
}

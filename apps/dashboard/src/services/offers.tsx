import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { moneyText } from '../ui/formats.js';
import { Card } from '../ui/page.js';
import { Table } from '../ui/table.js';
import { blockText } from './bundles/block-text.js';
import { isShort, usePools } from './bundles/pools.js';
import { type Block, deliveredFor, goodsOf } from './bundles/service-goods.js';
import { WORDS } from './wording.js';

type Service = Schemas['ServiceView'];

export interface Offer {
  /** Empty for a price by use. */
  id: string;
  label?: string;
  price: string;
  blocks: Block[];
}

function priceText({ amount: value, currency }: { amount: number; currency: string }): string {
  return moneyText({ value, currency });
}

/** Each listed price, with what it delivers. */
export function offersOf(service: Service): Offer[] {
  const { one_time = [], subscription = [], cumulative = [] } = service.pricing;
  const goods = goodsOf(service);
  return [
    ...one_time.map(({ id = '', label, ...price }) => ({ id, label, price: priceText(price) })),
    ...subscription.map((plan) => ({
      id: plan.plan_id,
      label: plan.name,
      price: WORDS.planPrice(priceText(plan), WORDS.intervals[plan.interval], plan.trial_days),
    })),
    ...cumulative.map((price) => ({ id: '', price: WORDS.perUnit(priceText(price), price.unit) })),
  ].map((offer) => ({
    ...offer,
    blocks: offer.id ? deliveredFor(offer.id, goods) : goods.shared.slice(0, 1),
  }));
}

export function Offers({ service }: { service: Service }): ReactNode {
  const listed = offersOf(service);
  const { shared, own } = goodsOf(service);
  const unlisted = { id: '', price: WORDS.anyAmount, blocks: shared };
  // Goods that no offer has still go with a payment that is made by API.
  const isLeftOver = shared.length > 0 && [...own.values()].every((blocks) => blocks.length > 0);
  return (
    <Card title={WORDS.offers}>
      <Table<Offer>
        rows={listed.length === 0 || isLeftOver ? [...listed, unlisted] : listed}
        keyOf={({ id, price }) => id || price}
        columns={{
          [WORDS.price]: ({ price, label }) => (
            <span>
              {price}
              <small className="line">
                <bdi>{label}</bdi>
              </small>
            </span>
          ),
          [WORDS.delivers]: ({ blocks }) => (
            <div>
              {blocks.length === 0 && WORDS.serverDelivers}
              {blocks.map((block, at) => (
                <div key={at} className="line">
                  <bdi>{blockText(block)}</bdi> {block.pool_id && <PoolStock block={block} />}
                </div>
              ))}
            </div>
          ),
        }}
      />
    </Card>
  );
}

function PoolStock({ block }: { block: Block }): ReactNode {
  const pool = usePools().data?.find(({ id }) => id === block.pool_id);
  if (!pool) return null;
  return (
    <span>
      {WORDS.fromPool(
        <Link href={`/pools/${pool.id}`}>
          <bdi>{pool.name}</bdi>
        </Link>,
      )}{' '}
      <span className={isShort(pool, block) ? 'badge bad' : 'badge'}>
        {WORDS.left(pool.available)}
      </span>
    </span>
  );
}

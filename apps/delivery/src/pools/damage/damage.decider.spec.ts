import { it } from 'vitest';
import { STOCK_FOLD } from '#libs/contracts';
import { deciderSpec } from '#testing/test-kit';
import { poolIn } from '../pool-streams.js';
import { delayDelivery, markDamaged, markRepaired } from './damage.decider.js';

const given = deciderSpec(STOCK_FOLD.evolve);
const created = { type: 'PoolCreated', poolId: 'pool_1', merchantId: 'm_1', livemode: false };
const added = (blobKey: string) => ({
  type: 'PoolKeysAdded',
  added: 1,
  segment: { blobKey, start: 0 },
});
const damaged = { type: 'PoolDamaged' };
const delayed = { type: 'PoolDeliveryDelayed', deliveryId: 'del_1' };
const find = (stock) => markDamaged(poolIn(stock), 'first', 0);
const delay = (stock) => delayDelivery(poolIn(stock), 'del_1');
const repair = (stock) => markRepaired(poolIn(stock), 0);

it('records damage once, and only to a segment that the pool needs', () => {
  given(created, added('first')).when(find).thenEmits(damaged);
  given(created, added('first'), damaged).when(find).thenNothing();
  given(created, added('first'), added('merged')).when(find).thenNothing();
  given(created, added('first'), { type: 'PoolDeleted', deletedAt: 'today' })
    .when(find)
    .thenNothing();
});

it('has a repair name each delivery that waited for it', () => {
  given(created).when(delay).thenNothing();
  given(created, damaged).when(delay).thenEmits(delayed);
  given(created, damaged, delayed).when(delay).thenNothing();
  given(created, damaged, delayed)
    .when(repair)
    .thenEmits({ type: 'PoolRepaired', deliveryIds: ['del_1'] });
  given(created, damaged, { type: 'PoolRepaired' }).when(repair).thenNothing();
});

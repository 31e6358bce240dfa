import { Controller } from '@nestjs/common';
import { Payload } from '@nestjs/microservices';
import type { Repair } from '#libs/contracts';
import { dismiss, type Remedies, Repairs } from '#libs/domain/problems';
import { OnEvent } from '#libs/runtime/event-sourcing';
import { PoolScrubber } from '../pools/damage/pool-scrubber.js';
import { poolIn, PoolStreams } from '../pools/pool-streams.js';
import type { Pool } from '../pools/pool.decider.js';
import { DeliveryRemedies } from './delivery-remedies.js';
import { poolProblem } from './problems.js';

@Controller()
export class DeliveryRepairsConsumer {
  private readonly pools: Remedies;

  constructor(
    streams: PoolStreams,
    scrubber: PoolScrubber,
    private readonly repairs: Repairs,
    private readonly deliveries: DeliveryRemedies,
  ) {
    const load = async (id: string): Promise<Pool> => poolIn(await streams.repository.load(id));
    this.pools = {
      retry: async (id) => scrubber.lookNow(await load(id)),
      dismiss: async (id, repairId) =>
        streams.change(await load(id), (pool, now) => dismiss(poolProblem(pool), repairId, now)),
    };
  }

  @OnEvent('delivery', 'RepairRequested')
  requested(@Payload() repair: Repair): Promise<void> {
    const remedies = { failed_delivery: this.deliveries, damaged_pool: this.pools };
    return this.repairs.carryOut(repair, remedies);
  }
}

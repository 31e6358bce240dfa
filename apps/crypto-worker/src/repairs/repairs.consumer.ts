import { Controller } from '@nestjs/common';
import { Payload } from '@nestjs/microservices';
import type { Repair } from '#libs/contracts';
import { dismiss, Repairs } from '#libs/domain/problems';
import { OnEvent } from '#libs/runtime/event-sourcing';
import { GoodsMaintenance } from '../goods/goods-maintenance.js';
import { GoodsStore, refOf } from '../goods/goods-store.js';
import { goodsProblem } from './goods-problem.js';

@Controller()
export class GoodsRepairsConsumer {
  constructor(
    private readonly repairs: Repairs,
    private readonly goodsStore: GoodsStore,
    private readonly maintenance: GoodsMaintenance,
  ) {}

  @OnEvent('crypto-worker', 'RepairRequested')
  requested(@Payload() repair: Repair): Promise<void> {
    return this.repairs.carryOut(repair, {
      damaged_goods: {
        retry: (id) => this.maintenance.advanceNow(id),
        dismiss: (id, repairId) =>
          this.goodsStore.change(refOf(id), (goods, now) =>
            dismiss(goods && goodsProblem(refOf(id), goods), repairId, now),
          ),
      },
    });
  }
}

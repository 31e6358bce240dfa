import { Controller } from '@nestjs/common';
import { Payload } from '@nestjs/microservices';
import type { Repair } from '#libs/contracts';
import { Repairs } from '#libs/domain/problems';
import { existing } from '#libs/kernel';
import { OnEvent } from '#libs/runtime/event-sourcing';
import { Bills } from '../bills/bills.js';
import { dismissBill, retryBill } from './bill-problem.js';

@Controller()
export class BillRepairsConsumer {
  constructor(
    private readonly repairs: Repairs,
    private readonly bills: Bills,
  ) {}

  @OnEvent('reconciliation', 'RepairRequested')
  requested(@Payload() repair: Repair): Promise<void> {
    return this.repairs.carryOut(repair, {
      unmatched_bill: {
        retry: (id) => this.bills.change(id, (bill, now) => retryBill(existing(bill), now)),
        dismiss: (id, repairId) =>
          this.bills.change(id, (bill, now) => dismissBill(existing(bill), repairId, now)),
      },
    });
  }
}

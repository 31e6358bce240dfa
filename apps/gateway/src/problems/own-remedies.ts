import { Injectable } from '@nestjs/common';
import type { Repair } from '#libs/contracts';
import { Repairs } from '#libs/domain/problems';
import { Refusal } from '#libs/kernel';
import { ParkedEvents, ReadModels } from '#libs/runtime/event-sourcing';

/** What the gateway mends itself. It does not go by the bus, which may be what is stuck. */
@Injectable()
export class OwnRemedies {
  constructor(
    private readonly repairs: Repairs,
    private readonly parked: ParkedEvents,
    private readonly readModels: ReadModels,
  ) {}

  carryOut(repair: Repair): Promise<void> {
    return this.repairs.carryOut(repair, {
      parked_event: {
        retry: (id) => this.parked.requestRetry(id),
        dismiss: (id, repairId) => this.parked.dismiss(id, repairId),
      },
      quarantined_stream: {
        retry: (stream) => this.release(stream),
        dismiss: (stream) => this.readModels.quarantines.dismiss(stream),
      },
    });
  }

  private async release(stream: string): Promise<void> {
    const { quarantines, all } = this.readModels;
    await quarantines.retry(stream);
    for (const { name } of all) {
      const left = await quarantines.find(name, stream);
      if (left) throw new Refusal('invalid_state', `It still cannot be read: ${left.reason}`);
    }
  }
}

import { Injectable } from '@nestjs/common';
import { Clock, isId } from '#libs/kernel';
import { Timers } from '#libs/ports';
import { ReadModels, storageOf } from '#libs/runtime/event-sourcing';

const MAX_LANES_OF_QUEUE = 1000;

export interface OverdueLane {
  queue: string;
  lane: string;
  merchantId?: string;
  /** Of the lane's oldest unstarted job. */
  dueAt: number;
}

@Injectable()
export class OverdueLanes {
  constructor(
    private readonly readModels: ReadModels,
    private readonly timers: Timers,
    private readonly clock: Clock,
  ) {}

  /** Of every service's queues, the longest waiting first. */
  async lateBy(ms: number): Promise<OverdueLane[]> {
    const dueBy = this.clock.now() - ms;
    const queues = this.readModels.all.filter(({ timer }) => timer);
    const found = queues.map(async (queue) => {
      const lanes = await this.timers.dueLanes(storageOf(queue), dueBy, MAX_LANES_OF_QUEUE);
      return lanes.map(({ lane, dueAt }) => {
        const [owner = ''] = lane.split('.');
        return { queue: queue.name, lane, merchantId: isId('m', owner) ? owner : undefined, dueAt };
      });
    });
    return (await Promise.all(found)).flat().sort((a, b) => a.dueAt - b.dueAt);
  }
}

import { Injectable } from '@nestjs/common';
import { type EventIn, type FieldsOf, lastEventOf, type RecordedAction } from '#libs/contracts';
import { newId } from '#libs/kernel';
import { Journal } from './journal.js';
import type { Repository } from './repository.js';

/** Puts in the activity log what appends no event of its own. All else gets there unasked. */
@Injectable()
export class ActionRecorder {
  private readonly actions: Repository<EventIn<'action'>, EventIn<'action'>>;

  constructor(journal: Journal) {
    this.actions = journal.repository(lastEventOf('action'));
  }

  /** Await it before any data is shown, so that nothing leaves without a record. */
  async record(
    action: RecordedAction,
    { merchantId, livemode, objectId }: Omit<FieldsOf<'ActionRecorded'>, 'action'> = {},
  ): Promise<void> {
    await this.actions.execute(newId('act'), () => [
      { type: 'ActionRecorded', action, merchantId, livemode, objectId },
    ]);
  }
}

import { ApiProperty } from '@nestjs/swagger';
import type { Takedown } from '#libs/contracts';
import { ChoiceField, PageQuery, TextField, TimeProperty } from '#libs/runtime/http';

export class TakeDownRequest {
  @TextField({
    description: 'Shown and mailed to the merchant. Buyers never see it.',
    max: 1000,
    example: 'The publisher has claimed the copyright. Write to abuse@gateway.example.',
  })
  reason!: string;
}

/** For the operator, who has no mode of their own. */
export class ModePageQuery extends PageQuery {
  @ChoiceField({ description: 'Whose objects to list.', of: ['live', 'test'], default: 'live' })
  mode = 'live';
}

export class TakedownView {
  @ApiProperty({ description: "The operator's words." })
  reason!: string;

  @TimeProperty()
  taken_down_at!: string;
}

export function presentTakedown(takedown: Takedown | undefined): TakedownView | undefined {
  return takedown && { reason: takedown.reason, taken_down_at: takedown.takenDownAt };
}

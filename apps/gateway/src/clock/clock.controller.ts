import { Controller, Post } from '@nestjs/common';
import { ApiProperty, ApiTags } from '@nestjs/swagger';
import { SECOND_MS, timestamp } from '#libs/kernel';
import { ActionRecorder, SteadyClock } from '#libs/runtime/event-sourcing';
import { Operation, TimeProperty } from '#libs/runtime/http';

class AcceptedTimeView {
  @TimeProperty()
  time!: string;

  @ApiProperty({
    type: 'integer',
    description: 'How far ahead this moved the time in use. 0 if no jump was being held.',
  })
  jump_seconds!: number;
}

@ApiTags('Operations')
@Controller('v1/admin/clock')
export class ClockController {
  constructor(
    private readonly clock: SteadyClock,
    private readonly actions: ActionRecorder,
  ) {}

  @Post('accept')
  @Operation({
    id: 'acceptClock',
    summary: 'Accept the system clock after a jump',
    description: 'All that is due by the new time then expires, closes or is deleted for good.',
    access: 'admin',
    resource: 'installation',
    returns: AcceptedTimeView,
  })
  async accept(): Promise<AcceptedTimeView> {
    const { jumpMs } = this.clock;
    this.clock.accept();
    await this.actions.record('clock.accepted');
    return { time: timestamp(this.clock.now()), jump_seconds: Math.round(jumpMs / SECOND_MS) };
  }
}

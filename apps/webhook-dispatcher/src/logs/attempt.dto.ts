import { ApiProperty } from '@nestjs/swagger';
import { TimeProperty } from '#libs/runtime/http';

/** What the result of a webhook's attempt and of a mail's have in common. */
export class AttemptResultView {
  @ApiProperty({ required: false })
  error?: string;

  @ApiProperty({ type: 'integer' })
  duration_ms!: number;

  @TimeProperty()
  attempted_at!: string;
}

import { ApiProperty } from '@nestjs/swagger';
import { TimeProperty } from '#libs/runtime/http';

export class OpenBreakerView {
  @TimeProperty()
  opened_at!: string;

  @ApiProperty({ required: false, description: 'The error of the last attempt.' })
  cause?: string;

  @TimeProperty('From this time, the next webhook that is due is tried.')
  next_try_at!: string;
}

export function BreakerProperty(): PropertyDecorator {
  return ApiProperty({
    type: OpenBreakerView,
    required: false,
    description: "Set while the endpoint's circuit breaker is open, and holds its webhooks back.",
  });
}

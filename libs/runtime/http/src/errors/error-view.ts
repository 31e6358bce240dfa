import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import type { JsonObject } from '#libs/kernel';

class ErrorDetailView {
  @ApiProperty({ description: 'Stable; branch on this.', example: 'invalid_request' })
  code!: string;

  @ApiProperty({ description: 'For people; the wording may change.' })
  message!: string;

  @ApiPropertyOptional({ type: 'object', additionalProperties: true })
  details?: JsonObject;

  @ApiPropertyOptional({ type: String, description: 'With `channel_unavailable`.' })
  channel?: string;

  @ApiPropertyOptional({ type: 'integer', description: 'With `channel_unavailable`: seconds.' })
  retry_after?: number;

  @ApiPropertyOptional({
    type: [String],
    description: 'With `channel_unavailable`: channels that are up.',
  })
  alternatives?: string[];
}

export class ErrorView {
  @ApiProperty({ type: ErrorDetailView })
  error!: ErrorDetailView;

  @ApiProperty({ description: "Finds this request in the gateway's log." })
  request_id!: string;
}

import { ApiProperty } from '@nestjs/swagger';
import { TimeProperty } from '#libs/runtime/http';

export class AccessLogEntryView {
  @ApiProperty()
  delivery_id!: string;

  @ApiProperty()
  ip_address!: string;

  @ApiProperty({ type: String, nullable: true })
  user_agent!: string | null;

  @TimeProperty('When the request ended.')
  timestamp!: string;

  @ApiProperty({ enum: ['GET', 'HEAD'] })
  method!: string;

  @ApiProperty({ description: 'Whether this request took the whole file.' })
  success!: boolean;

  @ApiProperty({ description: "`delivered`, `dropped`, `inspected`, `error` or a refusal's code." })
  outcome!: string;

  @ApiProperty({ type: 'integer', description: 'Handed to the network; fewer may have arrived.' })
  bytes_served!: number;
}

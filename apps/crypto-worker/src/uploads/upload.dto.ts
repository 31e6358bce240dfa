import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { ChecksumField, FilenameField, TimeProperty } from '#libs/runtime/http';

export class UploadQuery {
  @FilenameField({ description: 'The name under which buyers save it.', optional: true })
  filename?: string;

  @ChecksumField({
    description: 'If given, the upload is refused unless it has this SHA-256.',
    optional: true,
  })
  checksum?: string;
}

export class UploadView {
  @ApiProperty({ description: "SHA-256; give it as a delivery's `goods.checksum`." })
  checksum!: string;

  @ApiProperty({ type: 'integer' })
  size!: number;

  @ApiPropertyOptional({ type: String })
  filename?: string;

  @ApiProperty()
  livemode!: boolean;

  @TimeProperty()
  created!: string;

  @TimeProperty('The same as `created`.')
  created_at!: string;
}

import { ApiProperty } from '@nestjs/swagger';
import { PatternField, TextField } from '#libs/runtime/http';

/** The whole profile: a part that is left out or null is cleared. */
export class SetShopProfileRequest {
  @TextField({
    description: 'Plain text, shown under your name.',
    max: 1000,
    optional: true,
    example: 'Field guides and maps, made in Chiang Mai.',
  })
  description?: string;

  @PatternField({
    description: 'An image from `POST /v1/images`.',
    pattern: /^img_[0-9A-Z]{26}$/,
    expected: 'the id of an image',
    optional: true,
  })
  logo_id?: string;
}

export class ShopProfileView {
  @ApiProperty()
  livemode!: boolean;

  @ApiProperty({ description: "The shop page. A test shop's address holds its secret." })
  url!: string;

  @ApiProperty({ type: String, nullable: true })
  description!: string | null;

  @ApiProperty({ type: String, nullable: true })
  logo_id!: string | null;

  @ApiProperty({ type: String, nullable: true })
  logo_url!: string | null;
}

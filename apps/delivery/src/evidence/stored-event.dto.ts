import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import type { JsonObject } from '#libs/kernel';
import { TimeProperty } from '#libs/runtime/http';

function StoredProperty(description: string): PropertyDecorator {
  return ApiProperty({
    type: 'object',
    additionalProperties: true,
    selfRequired: true,
    description,
  });
}

export class StoredEventView {
  @ApiProperty()
  stream!: string;

  @ApiProperty({ type: 'integer', description: 'Counts from 0.' })
  revision!: number;

  @ApiProperty()
  id!: string;

  @ApiProperty({ description: 'New types may appear.', example: 'DeliveryCreated' })
  type!: string;

  @ApiProperty()
  livemode!: boolean;

  @TimeProperty('When it was recorded.')
  created!: string;

  @TimeProperty('The same as `created`.')
  created_at!: string;

  @ApiProperty({ description: 'Who caused it.', example: 'service:delivery' })
  actor!: string;

  @StoredProperty('Exactly as stored, so sealed values stay sealed.')
  data!: JsonObject;

  @ApiPropertyOptional({
    type: Boolean,
    description:
      "Set if an erased buyer's metadata and custom fields are left out of `data`. `hash` is still that of the stored event.",
  })
  redacted?: boolean;

  @StoredProperty('Exactly as stored.')
  metadata!: JsonObject;

  @ApiProperty({
    description: 'SHA-256 of the RFC 8785 form of `{stream, revision, id, type, data, metadata}`.',
  })
  hash!: string;

  @ApiProperty({ description: 'The `hash` of the event before; empty for the first.' })
  previous_hash!: string;
}

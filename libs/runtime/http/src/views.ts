import { ApiProperty } from '@nestjs/swagger';

export function TimeProperty(description?: string, required = true): PropertyDecorator {
  return ApiProperty({ type: String, format: 'date-time', description, required });
}

export function MetadataProperty(): PropertyDecorator {
  return ApiProperty({ type: 'object', additionalProperties: true, selfRequired: true });
}

/** What every object of a merchant shows, even one that never changes. */
export class RecordView {
  @ApiProperty()
  id!: string;

  @ApiProperty({ description: 'False for what a test key made.' })
  livemode!: boolean;

  @TimeProperty()
  created!: string;

  @TimeProperty('The same as `created`.')
  created_at!: string;
}

export class ObjectView extends RecordView {
  @TimeProperty()
  updated_at!: string;
}

export class FailureView {
  @ApiProperty()
  code!: string;

  @ApiProperty()
  message!: string;
}

export function presentTimestamps(object: {
  livemode: boolean;
  createdAt: string;
  updatedAt: string;
}): Omit<ObjectView, 'id'> {
  const { livemode, createdAt, updatedAt } = object;
  return { livemode, created: createdAt, created_at: createdAt, updated_at: updatedAt };
}

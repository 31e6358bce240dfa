import { ApiProperty } from '@nestjs/swagger';
import { STORAGE_KINDS, type StorageKind, type StoredBytes, totalOf } from '#libs/domain/quota';

class StoredBytesView {
  @ApiProperty({
    enum: STORAGE_KINDS,
    description: '`fetched_goods` are the copies of your own URLs that sales have needed.',
  })
  kind!: StorageKind;

  @ApiProperty({ type: 'integer' })
  live_bytes!: number;

  @ApiProperty({ type: 'integer' })
  test_bytes!: number;
}

class StorageView {
  @ApiProperty({ type: 'integer', description: 'It can be above the limit.' })
  used_bytes!: number;

  @ApiProperty({ type: 'integer', nullable: true, description: 'Null if there is no quota.' })
  limit_bytes!: number | null;

  @ApiProperty({ type: [StoredBytesView] })
  by_kind!: StoredBytesView[];
}

export class UsageView {
  @ApiProperty({ type: StorageView })
  storage!: StorageView;
}

export function presentUsage(stored: StoredBytes[], limit: number | undefined): UsageView {
  return {
    storage: {
      used_bytes: totalOf(stored),
      limit_bytes: limit ?? null,
      by_kind: stored.map(({ kind, live, test }) => ({ kind, live_bytes: live, test_bytes: test })),
    },
  };
}

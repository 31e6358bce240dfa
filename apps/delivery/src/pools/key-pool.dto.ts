import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import type { KeyPool } from '#libs/contracts';
import {
  ChoiceField,
  CreateRequest,
  IntegerField,
  ObjectView,
  presentTimestamps,
  TextField,
  TimeProperty,
} from '#libs/runtime/http';
import { DEFAULT_LOW_STOCK_THRESHOLD, MAX_IMPORT_KEYS, MAX_KEY_LENGTH } from './limits.js';

export const EXPORT_FORMATS = ['text', 'csv'] as const;
export const KEY_STATUSES = ['available', 'sold', 'voided'] as const;

const NAME = { description: 'For you. Buyers do not see it.', max: 200 };
const THRESHOLD = {
  description: 'You are warned when fewer keys than this are left. 0 turns the warning off.',
  min: 0,
  max: MAX_IMPORT_KEYS,
};

export class CreateKeyPoolRequest extends CreateRequest {
  @TextField({ ...NAME, example: 'Steam keys' })
  name!: string;

  @IntegerField({ ...THRESHOLD, default: DEFAULT_LOW_STOCK_THRESHOLD })
  low_stock_threshold: number = DEFAULT_LOW_STOCK_THRESHOLD;
}

export class UpdateKeyPoolRequest {
  @TextField({ ...NAME, optional: true })
  name?: string;

  @IntegerField({ ...THRESHOLD, optional: true })
  low_stock_threshold?: number;
}

export class PoolKeyRequest {
  @TextField({
    description: 'Case counts. Spaces around it do not.',
    max: MAX_KEY_LENGTH,
  })
  key!: string;
}

export class ExportKeysQuery {
  @ChoiceField({
    description: '`text` has a key on each line. In `csv`, each key stays text in a spreadsheet.',
    of: EXPORT_FORMATS,
    default: 'text',
  })
  format: (typeof EXPORT_FORMATS)[number] = 'text';
}

export class KeyPoolView extends ObjectView {
  @ApiProperty()
  name!: string;

  @ApiProperty({ type: 'integer', description: 'Unsold, with those that pending payments hold.' })
  available!: number;

  @ApiProperty({ type: 'integer' })
  sold!: number;

  @ApiProperty({ type: 'integer', description: 'Voided before a sale, or replaced after one.' })
  voided!: number;

  @ApiProperty({ type: 'integer', description: 'The sum of `available`, `sold` and `voided`.' })
  added!: number;

  @ApiProperty({ type: 'integer', description: THRESHOLD.description })
  low_stock_threshold!: number;

  @TimeProperty('Set while its keys are damaged in storage, and its sales are paused.', false)
  damaged_at?: string;

  @TimeProperty(undefined, false)
  deleted_at?: string;
}

export class PoolKeyView {
  @ApiProperty()
  pool_id!: string;

  @ApiProperty({ enum: KEY_STATUSES })
  status!: (typeof KEY_STATUSES)[number];

  @ApiPropertyOptional({ type: String, description: 'Set if a buyer got the key.' })
  payment_intent_id?: string;

  @ApiPropertyOptional({ type: String, description: 'After reissues, the latest delivery.' })
  delivery_id?: string;

  @TimeProperty(undefined, false)
  sold_at?: string;

  @ApiPropertyOptional({ type: String, description: 'The key that the buyer got in its place.' })
  replaced_by?: string;

  @TimeProperty(undefined, false)
  replaced_at?: string;
}

export function presentPool(pool: KeyPool): KeyPoolView {
  const { name, available, sold, voided, added } = pool;
  return {
    id: pool.poolId,
    name,
    available,
    sold,
    voided,
    added,
    low_stock_threshold: pool.lowStockThreshold,
    damaged_at: pool.damage?.foundAt,
    deleted_at: pool.deletedAt,
    ...presentTimestamps(pool),
  };
}

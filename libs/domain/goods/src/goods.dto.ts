import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { DAMAGE_KINDS, type DamageKind, type GoodsRef, type GoodsSummary } from '#libs/contracts';
import { existing } from '#libs/kernel';
import { TimeProperty } from '#libs/runtime/http';
import { presentTakedown, TakedownView } from './takedown.dto.js';

export const GOODS_STATUSES = ['intact', 'damaged'] as const;

export class DamageView {
  @ApiProperty({ enum: DAMAGE_KINDS })
  problem!: DamageKind;

  @TimeProperty()
  found_at!: string;
}

export class StoredGoodsView {
  @ApiProperty({ description: "SHA-256; give it as a delivery's `goods.checksum`." })
  checksum!: string;

  @ApiProperty({ type: 'integer' })
  size!: number;

  @ApiPropertyOptional({ type: String })
  filename?: string;

  @ApiProperty({
    enum: ['upload', 'fetched'],
    description:
      'A copy fetched from a `source_url` is purged about a day after its last link would expire.',
  })
  origin!: 'upload' | 'fetched';

  @ApiProperty({ enum: GOODS_STATUSES, description: 'Uploading the same file repairs damage.' })
  status!: (typeof GOODS_STATUSES)[number];

  @ApiPropertyOptional({ type: DamageView })
  damage?: DamageView;

  @ApiPropertyOptional({
    type: TakedownView,
    description: 'Set while the operator has it taken down.',
  })
  takedown?: TakedownView;

  @TimeProperty('When all of the file was last seen to be right.')
  checked_at!: string;

  @ApiProperty()
  livemode!: boolean;

  @TimeProperty()
  created!: string;

  @TimeProperty('The same as `created`.')
  created_at!: string;
}

/** For goods that have a copy. */
export function presentGoods(
  { checksum, livemode }: GoodsRef,
  goods: GoodsSummary,
): StoredGoodsView {
  const { upload, damage } = goods;
  const created = existing(goods.storedAt);
  return {
    checksum,
    size: existing(goods.copy).size,
    filename: upload?.filename,
    origin: upload ? 'upload' : 'fetched',
    status: damage ? 'damaged' : 'intact',
    damage: damage && { problem: damage.problem, found_at: damage.foundAt },
    takedown: presentTakedown(goods.takedown),
    checked_at: goods.checkedAt ?? created,
    livemode,
    created,
    created_at: created,
  };
}

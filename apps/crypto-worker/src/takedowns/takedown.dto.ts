import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import type { GoodsSummary } from '#libs/contracts';
import { ModePageQuery, presentTakedown, TakedownView } from '#libs/domain/goods';
import { ChoiceField, TimeProperty } from '#libs/runtime/http';

export class MerchantGoodsQuery extends ModePageQuery {
  @ChoiceField({
    description: 'Only the files that are taken down, in either mode, stored or deleted.',
    of: ['taken_down'],
    optional: true,
  })
  status?: string;
}

export class MerchantGoodsView {
  @ApiProperty({ description: 'SHA-256.' })
  checksum!: string;

  @ApiPropertyOptional({ type: String })
  filename?: string;

  @ApiPropertyOptional({ type: 'integer', description: 'Absent if no copy is stored.' })
  size?: number;

  @ApiPropertyOptional({ type: TakedownView })
  takedown?: TakedownView;

  @TimeProperty('Absent if no copy is stored.', false)
  stored_at?: string;
}

export function presentToOperator(checksum: string, goods: GoodsSummary): MerchantGoodsView {
  return {
    checksum,
    filename: goods.upload?.filename ?? goods.takedown?.filename,
    size: goods.copy?.size,
    takedown: presentTakedown(goods.takedown),
    stored_at: goods.storedAt,
  };
}

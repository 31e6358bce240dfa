import { ApiProperty } from '@nestjs/swagger';
import { GOODS_STATUSES } from '#libs/domain/goods';
import { ChoiceField, PageQuery } from '#libs/runtime/http';

export class ListGoodsQuery extends PageQuery {
  @ChoiceField({ description: 'Only those in this state.', of: GOODS_STATUSES, optional: true })
  status?: string;
}

export class DeletedGoodsView {
  @ApiProperty()
  checksum!: string;

  @ApiProperty()
  livemode!: boolean;

  @ApiProperty()
  deleted!: boolean;
}

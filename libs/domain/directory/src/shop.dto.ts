import { ApiProperty } from '@nestjs/swagger';
import { PaginationView } from '#libs/runtime/http';
import { SellerView } from './seller.dto.js';

export class ShopPriceView {
  @ApiProperty({ type: 'integer', description: 'Minor units.' })
  value!: number;

  @ApiProperty()
  currency!: string;

  @ApiProperty({ type: String, nullable: true, description: 'Null unless it is a plan.' })
  interval!: string | null;

  @ApiProperty({ description: 'True if the service has higher prices too.' })
  from!: boolean;
}

export class ShopServiceView {
  @ApiProperty()
  id!: string;

  @ApiProperty()
  name!: string;

  @ApiProperty()
  description!: string;

  @ApiProperty({ type: String, nullable: true })
  cover_url!: string | null;

  @ApiProperty()
  payment_link!: string;

  @ApiProperty({
    type: ShopPriceView,
    required: false,
    description:
      'The lowest that is in stock, in the currency of the first. Absent if it lists none.',
  })
  price?: ShopPriceView;

  @ApiProperty({ description: 'True if none of its prices is in stock.' })
  sold_out!: boolean;
}

export class ShopView {
  @ApiProperty()
  merchant_id!: string;

  @ApiProperty({ description: 'False for a test shop. No shop has services of both modes.' })
  livemode!: boolean;

  @ApiProperty({ type: SellerView })
  seller!: SellerView;

  @ApiProperty({ type: String, nullable: true })
  description!: string | null;

  @ApiProperty({
    required: false,
    description: 'A service by which `POST /v1/purchases/find` knows this seller.',
  })
  purchases_service_id?: string;

  @ApiProperty({
    type: [ShopServiceView],
    description: 'Its listed services, newest first. Empty unless the seller is active.',
  })
  data!: ShopServiceView[];

  @ApiProperty({ type: PaginationView })
  pagination!: PaginationView;
}

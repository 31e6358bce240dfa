import { ApiProperty } from '@nestjs/swagger';
import { SellerView } from '#libs/domain/directory';
import { TimeProperty } from '#libs/runtime/http';
import { DeliveryView } from '../lifecycle/delivery.dto.js';

export class LinkStatusView {
  @ApiProperty({ type: DeliveryView, description: 'As its payer sees it.' })
  delivery!: DeliveryView;

  @ApiProperty()
  merchant_name!: string;

  @ApiProperty({ type: SellerView })
  seller!: SellerView;

  @ApiProperty()
  service_id!: string;

  @ApiProperty()
  service_name!: string;

  @ApiProperty({
    description: 'False if the gateway has no mail server, so that no mail will come.',
  })
  sends_mail!: boolean;

  @ApiProperty({
    type: 'integer',
    description: 'How many deliveries came with its payment. The link opens only this one.',
  })
  promised_deliveries!: number;

  @TimeProperty('When the link stops working.')
  expires_at!: string;

  @TimeProperty("The gateway's clock, since the buyer's may be wrong.")
  current_time!: string;
}

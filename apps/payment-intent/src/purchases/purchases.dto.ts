import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import { SellerView } from '#libs/domain/directory';
import {
  EmailField,
  IntegerField,
  listOf,
  type ListView,
  LocaleField,
  TextField,
  TimeProperty,
} from '#libs/runtime/http';
import { PaymentView } from '../payments/payment.dto.js';

export class FindPurchasesRequest {
  @TextField({ description: "Any of the merchant's services.", max: 100 })
  service_id!: string;

  @EmailField({ description: 'The address given at checkout.', example: 'buyer@example.com' })
  email!: string;

  @LocaleField({ description: 'The language of the mail.', example: 'en', optional: true })
  locale?: string;
}

export class OpenPurchasesRequest {
  @TextField({ description: 'What follows `#` in the mailed link.', max: 200 })
  token!: string;

  @IntegerField({ description: 'Rows per page.', min: 1, max: 100, default: 20 })
  limit = 20;

  @IntegerField({ description: 'Rows to skip.', min: 0, max: 1e9, default: 0 })
  offset = 0;
}

export class LookupAcceptedView {
  @ApiProperty({ description: 'The same whoever has bought.' })
  message!: string;
}

export class PurchasesSellerView {
  @ApiProperty({ type: SellerView })
  seller!: SellerView;

  @ApiProperty()
  service_id!: string;

  @ApiProperty()
  livemode!: boolean;

  @ApiProperty({
    description: 'False if the gateway has no mail server, so that no link will come.',
  })
  sends_mail!: boolean;
}

export class PurchaseView {
  @ApiProperty({ type: PaymentView, description: 'As its payer sees it.' })
  payment!: PaymentView;

  @ApiProperty()
  service_name!: string;

  @ApiProperty({ description: 'Whether the service promised a delivery for it.' })
  delivers!: boolean;
}

@ApiSchema({ name: 'PurchasesView' })
export class PurchasesView extends listOf(PurchaseView) implements ListView<PurchaseView> {
  declare data: PurchaseView[];
  declare pagination: ListView<PurchaseView>['pagination'];

  @ApiProperty({ type: SellerView })
  seller!: SellerView;

  @ApiProperty({ description: 'The service from which the link was asked for.' })
  service_id!: string;

  @ApiProperty()
  livemode!: boolean;

  @TimeProperty('When the link stops working.')
  expires_at!: string;
}

import { ApiProperty } from '@nestjs/swagger';
import { MERCHANT_STATUSES, type MerchantStatus, type SupportContact } from '#libs/contracts';

export class SupportView {
  @ApiProperty({ type: String, nullable: true })
  email!: string | null;

  @ApiProperty({ type: String, nullable: true, description: 'A help page or a contact form.' })
  url!: string | null;

  @ApiProperty({ type: String, nullable: true })
  phone!: string | null;
}

/** What a buyer may know of a merchant. */
export class SellerView {
  @ApiProperty()
  name!: string;

  @ApiProperty({
    enum: MERCHANT_STATUSES,
    description: 'Only an `active` seller takes new payments.',
  })
  status!: MerchantStatus;

  @ApiProperty({ type: SupportView, description: 'How to reach the seller.' })
  support!: SupportView;

  @ApiProperty({ type: String, nullable: true })
  logo_url!: string | null;

  @ApiProperty({ description: "The seller's shop page in this mode." })
  shop_url!: string;
}

export function presentSupport({ email, url, phone }: SupportContact = {}): SupportView {
  return { email: email ?? null, url: url ?? null, phone: phone ?? null };
}

import { ApiProperty } from '@nestjs/swagger';
import type { MerchantProfile, SupportContact } from '#libs/contracts';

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

  @ApiProperty({ type: SupportView, description: 'How to reach the seller.' })
  support!: SupportView;
}

export function presentSupport({ email, url, phone }: SupportContact = {}): SupportView {
  return { email: email ?? null, url: url ?? null, phone: phone ?? null };
}

/** The merchant's own `email` is half of their sign-in, so it never stands in for the contact. */
export function presentSeller(merchant: Pick<MerchantProfile, 'name' | 'support'>): SellerView {
  return { name: merchant.name, support: presentSupport(merchant.support) };
}

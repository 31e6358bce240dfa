import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { TimeProperty } from '#libs/runtime/http';
import type { DeliveryView } from '../lifecycle/delivery.dto.js';

class EvidenceGoodsView {
  @ApiProperty()
  type!: string;

  @ApiPropertyOptional({ type: String, description: 'SHA-256 of the plaintext.' })
  checksum?: string;

  @ApiPropertyOptional({ type: String })
  filename?: string;

  @ApiPropertyOptional({ type: 'integer' })
  max_downloads?: number;
}

export class EvidenceItemView {
  @ApiProperty()
  name!: string;

  @ApiProperty({ type: 'integer' })
  quantity!: number;

  @ApiProperty()
  status!: string;

  @ApiPropertyOptional({ type: 'integer', description: 'How many deliverables are missing.' })
  shortfall?: number;

  @ApiPropertyOptional({ type: String })
  error?: string;
}

export class EvidenceDeliveryView {
  @ApiProperty()
  id!: string;

  @ApiProperty()
  type!: string;

  @ApiProperty()
  status!: string;

  @ApiProperty({ type: EvidenceGoodsView })
  goods!: EvidenceGoodsView;

  @ApiPropertyOptional({ type: 'integer' })
  downloads?: number;

  @ApiPropertyOptional({ type: [EvidenceItemView], description: 'Without their deliverables.' })
  items?: EvidenceItemView[];

  @ApiPropertyOptional({ type: String })
  order_status?: string;

  @TimeProperty()
  created_at!: string;

  @TimeProperty(undefined, false)
  access_expires_at?: string;

  @TimeProperty(undefined, false)
  confirmed_at?: string;

  @TimeProperty(undefined, false)
  expired_at?: string;

  @ApiPropertyOptional({ type: String })
  expiry_reason?: string;

  @TimeProperty(undefined, false)
  revoked_at?: string;

  @ApiPropertyOptional({ type: String })
  revocation_reason?: string;

  @ApiPropertyOptional({ type: String })
  failure_code?: string;
}

/** Copies field by field, so that a new one stays out of third parties' hands until named here. */
export function deliverySection(view: DeliveryView): EvidenceDeliveryView {
  const { type, checksum, filename, max_downloads } = view.goods;
  return {
    id: view.id,
    type: view.type,
    status: view.status,
    goods: { type, checksum, filename, max_downloads },
    downloads: view.downloads,
    items: view.items?.map(({ name, quantity, status, shortfall, error }) => ({
      name,
      quantity,
      status,
      shortfall,
      error: error ?? undefined,
    })),
    order_status: view.order_status,
    created_at: view.created_at,
    access_expires_at: view.access?.expires_at,
    confirmed_at: view.confirmed_at,
    expired_at: view.expired_at,
    expiry_reason: view.expiry_reason,
    revoked_at: view.revoked_at,
    revocation_reason: view.reason,
    failure_code: view.failure?.code,
  };
}

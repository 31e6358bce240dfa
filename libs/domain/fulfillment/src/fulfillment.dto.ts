import { MAX_TTL_SECONDS } from '#libs/contracts';
import {
  ChecksumField,
  FilenameField,
  IntegerField,
  ObjectListField,
  TextField,
  UrlField,
} from '#libs/runtime/http';
import { ItemRequest, MAX_ITEMS } from './item.dto.js';

/** The types that a merchant can ask for after a payment. */
export const REQUESTED_TYPES = ['signed_url', 'encrypted_payload', 'callback', 'dynamic'] as const;
export const DELIVERY_TYPES = [...REQUESTED_TYPES, 'keys', 'license'] as const;

export const MAX_DOWNLOADS = 100;

export class GoodsRequest {
  @TextField({ description: 'A media type or a category.', max: 255, example: 'application/pdf' })
  type!: string;

  @ChecksumField({
    description: 'SHA-256 of the plaintext. Required, except for `dynamic`.',
    optional: true,
  })
  checksum?: string;

  @IntegerField({
    description: 'How long the link lives, counted from when there is one.',
    min: 1,
    max: MAX_TTL_SECONDS,
    example: 3600,
    code: (ttl) =>
      typeof ttl === 'number' && ttl > MAX_TTL_SECONDS ? 'ttl_exceeds_maximum' : undefined,
  })
  ttl_seconds!: number;

  @UrlField({
    description: 'Where the gateway fetches the goods. Without it, it uses your upload.',
    optional: true,
  })
  source_url?: string;

  @FilenameField({
    description:
      "The name to save as; by default the upload's, or the one that the source answers with, or the end of its URL.",
    optional: true,
  })
  filename?: string;

  @IntegerField({
    description: 'How many copies the link serves; 1 if left out.',
    min: 1,
    max: MAX_DOWNLOADS,
    optional: true,
  })
  max_downloads?: number;
}

export function CallbackUrlField(): PropertyDecorator {
  return UrlField({
    description: 'For `callback` and `dynamic`: asked for the goods.',
    optional: true,
  });
}

export function ItemsField(): PropertyDecorator {
  return ObjectListField({
    description: 'For `dynamic`: each one is a call to `callback_url`.',
    of: ItemRequest,
    maxItems: MAX_ITEMS,
    optional: true,
  });
}

/** What a delivery's request and a manifest's `fulfillment` have in common. */
export interface FulfillmentOrder {
  type: string;
  goods: GoodsRequest;
  callback_url?: string;
  items?: ItemRequest[];
}

import { ChoiceField, IntegerField, ObjectField, TextField } from '#libs/runtime/http';
import { CallbackUrlField, GoodsRequest, ItemsField } from './fulfillment.dto.js';
import type { ItemRequest } from './item.dto.js';

export const MAX_BLOCKS = 10;

/** One thing that the gateway delivers by itself for each payment. */
export class FulfillmentBlock {
  @ChoiceField({
    description:
      "By default `keys` if there is a `pool_id`, `dynamic` if there are items, and else `signed_url`. `none` removes a service's own block.",
    of: ['signed_url', 'callback', 'dynamic', 'keys', 'license', 'none'],
    optional: true,
  })
  type?: string;

  @ObjectField({
    description: 'As for a delivery. `keys` and `license` need none.',
    of: GoodsRequest,
    code: 'invalid_goods',
    optional: true,
  })
  goods?: GoodsRequest;

  @CallbackUrlField()
  callback_url?: string;

  @ItemsField()
  items?: ItemRequest[];

  @TextField({
    description: "For `keys` and `license`: what the buyer sees. By default the service's name.",
    max: 200,
    optional: true,
  })
  name?: string;

  @TextField({ description: 'For `keys`: the pool that they come from.', max: 64, optional: true })
  pool_id?: string;

  @IntegerField({
    description: 'For `keys`: how many one unit of the price gets; 1 if left out.',
    min: 1,
    max: 100,
    optional: true,
  })
  quantity?: number;

  @IntegerField({
    description: 'For `license`: its seats. Left out, there is no limit.',
    min: 1,
    max: 1000,
    optional: true,
  })
  max_activations?: number;

  @IntegerField({
    description:
      'For `license`: days from the payment. Left out, it lasts for good. That of a plan lasts as long as its subscription instead.',
    min: 1,
    max: 36_500,
    optional: true,
  })
  valid_days?: number;
}

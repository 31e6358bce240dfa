import type { OrderItem } from '#libs/contracts';
import { isJsonObject, type JsonObject } from '#libs/kernel';
import { field, type FieldOptions, IntegerField, satisfying, TextField } from '#libs/runtime/http';

export const MAX_ITEMS = 20;
const MAX_CUSTOM_FIELDS_BYTES = 2048;

export const PRODUCT_ID_SCHEMA = {
  oneOf: [
    { type: 'integer', minimum: 0 },
    { type: 'string', minLength: 1, maxLength: 100 },
  ],
};

/** The handler gets a string either way. */
export function ProductIdField(options: FieldOptions): PropertyDecorator {
  const validate = (value: unknown): boolean =>
    typeof value === 'string' && /^\S.{0,99}$/u.test(value);
  return field(options, {
    expected: 'a whole number, or a string of 1 to 100 characters',
    normalize: (value) =>
      Number.isSafeInteger(value) && Number(value) >= 0 ? String(value) : value,
    schema: PRODUCT_ID_SCHEMA,
    validators: satisfying('isProductId', validate),
  });
}

/** SellAuth's ids are numbers, and handlers compare them as such. */
export function presentProductId(id: string): string | number {
  return /^(0|[1-9]\d{0,14})$/.test(id) ? Number(id) : id;
}

function areCustomFields(value: unknown): boolean {
  if (!isJsonObject(value)) return false;
  const isFlat = Object.values(value).every((one) => typeof one !== 'object' || one === null);
  return isFlat && Buffer.byteLength(JSON.stringify(value)) <= MAX_CUSTOM_FIELDS_BYTES;
}

export class ItemRequest {
  @ProductIdField({ description: 'Your id for the product.', example: 300 })
  product_id!: string | number;

  @ProductIdField({ description: 'Your id for its variant.', optional: true })
  variant_id?: string | number;

  @TextField({ description: "The product's name, which the buyer sees.", max: 200 })
  name!: string;

  @TextField({ description: "The variant's name.", max: 200, optional: true })
  variant_name?: string;

  @IntegerField({ description: 'How many units.', min: 1, max: 100_000, default: 1 })
  quantity = 1;

  @IntegerField({
    description:
      'For one unit, in minor units. By default the payment before any coupon, shared evenly.',
    min: 0,
    max: 99_999_999_999,
    optional: true,
  })
  price?: number;

  @field(
    {
      description: 'Passed to your handler. Kept forever, so put no secret in it.',
      optional: true,
    },
    {
      expected: `an object of strings, numbers and booleans, at most ${MAX_CUSTOM_FIELDS_BYTES} bytes as JSON`,
      schema: { type: 'object', additionalProperties: true },
      validators: satisfying('areCustomFields', areCustomFields),
    },
  )
  custom_fields?: JsonObject;
}

export function itemFrom(item: ItemRequest): OrderItem {
  const { name, quantity, price, variant_name: variantName, custom_fields: customFields } = item;
  const ids = { productId: String(item.product_id), variantId: item.variant_id?.toString() };
  return { ...ids, name, variantName, quantity, price, customFields };
}

export function presentOrderItem(item: OrderItem): ItemRequest {
  return {
    product_id: presentProductId(item.productId),
    variant_id: item.variantId && presentProductId(item.variantId),
    name: item.name,
    variant_name: item.variantName,
    quantity: item.quantity,
    price: item.price,
    custom_fields: item.customFields,
  };
}

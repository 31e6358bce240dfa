import { Body, Controller, Get, Put, Query } from '@nestjs/common';
import { ApiProperty, ApiTags } from '@nestjs/swagger';
import { stockId, type StockLevel } from '#libs/contracts';
import { presentProductId, PRODUCT_ID_SCHEMA, ProductIdField } from '#libs/domain/fulfillment';
import { type Scope, scopeKey, sha256Hex } from '#libs/kernel';
import { CATALOGUE_ROLES } from '#libs/permissions';
import {
  Caller,
  field,
  listOf,
  type ListView,
  ObjectView,
  Operation,
  PageQuery,
  paginate,
  presentTimestamps,
  satisfying,
} from '#libs/runtime/http';
import { Stocks } from './stocks.js';

const INFINITE = 'infinite';
const MAX_QUANTITY = 1e9;
const QUANTITY_SCHEMA = {
  oneOf: [
    { type: 'integer', minimum: 0 },
    { type: 'string', enum: [INFINITE] },
  ],
};

function isQuantity(value: unknown): boolean {
  return (
    value === INFINITE ||
    (Number.isInteger(value) && Number(value) >= 0 && Number(value) <= MAX_QUANTITY)
  );
}

class SetStockRequest {
  @ProductIdField({ description: 'As in the items of a dynamic delivery.', example: 300 })
  product_id!: string | number;

  @ProductIdField({ description: 'Each variant has a stock of its own.', optional: true })
  variant_id?: string | number;

  @field(
    { description: 'The units left from now on.', example: 25 },
    {
      expected: `a whole number from 0 to ${MAX_QUANTITY}, or "${INFINITE}"`,
      schema: QUANTITY_SCHEMA,
      validators: satisfying('isQuantity', isQuantity),
    },
  )
  quantity!: number | typeof INFINITE;
}

class StockView extends ObjectView {
  @ApiProperty(PRODUCT_ID_SCHEMA)
  product_id!: string | number;

  @ApiProperty({ ...PRODUCT_ID_SCHEMA, required: false })
  variant_id?: string | number;

  @ApiProperty(QUANTITY_SCHEMA)
  quantity!: number | typeof INFINITE;
}

const STOCK = { access: 'merchant', resource: 'deliveries' } as const;

@ApiTags('Deliveries')
@Controller('v1/stock')
export class StockController {
  constructor(private readonly stocks: Stocks) {}

  @Put()
  @Operation({
    ...STOCK,
    id: 'setStock',
    summary: "Set a dynamic product's stock",
    description: 'A product whose stock was never set has infinite stock.',
    body: 'json',
    roles: CATALOGUE_ROLES,
    returns: StockView,
  })
  async set(@Caller() owner: Scope, @Body() request: SetStockRequest): Promise<StockView> {
    const product = {
      productId: String(request.product_id),
      variantId: request.variant_id?.toString(),
    };
    const quantity = request.quantity === INFINITE ? undefined : request.quantity;
    return present(await this.stocks.set(owner, product, quantity));
  }

  @Get()
  @Operation({
    ...STOCK,
    id: 'listStock',
    summary: 'List the stock that has been set',
    returns: listOf(StockView),
  })
  async list(@Caller() owner: Scope, @Query() query: PageQuery): Promise<ListView<StockView>> {
    return paginate(await this.stocks.list.page(scopeKey(owner), query), query, present);
  }
}

function present(level: StockLevel): StockView {
  return {
    id: `stk_${sha256Hex(stockId(level, level)).slice(0, 26)}`,
    product_id: presentProductId(level.productId),
    variant_id: level.variantId && presentProductId(level.variantId),
    quantity: level.quantity ?? INFINITE,
    ...presentTimestamps(level),
  };
}

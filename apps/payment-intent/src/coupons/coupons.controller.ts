import { Body, Controller, Get, Param, Patch, Post, Query } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { Clock, type Scope } from '#libs/kernel';
import {
  Caller,
  Idempotent,
  type IdempotentRequest,
  listOf,
  type ListView,
  Operation,
  paginate,
} from '#libs/runtime/http';
import { CouponHolds } from './coupon-holds.js';
import { end } from './coupon.decider.js';
import {
  CouponView,
  CreateCouponRequest,
  ListCouponsQuery,
  presentCoupon,
  UpdateCouponRequest,
} from './coupon.dto.js';
import type { Coupon } from './coupon.state.js';
import { Coupons } from './coupons.js';

const ROUTE = { access: 'merchant', resource: 'coupons', returns: CouponView } as const;

@ApiTags('Coupons')
@Controller('v1/coupons')
export class CouponsController {
  constructor(
    private readonly coupons: Coupons,
    private readonly holds: CouponHolds,
    private readonly clock: Clock,
  ) {}

  @Post()
  @Operation({
    ...ROUTE,
    id: 'createCoupon',
    summary: 'Create a coupon',
    description: 'Buyers use it by sending its `code` as `coupon` when they start a payment.',
    body: 'json',
    creates: true,
    errors: ['duplicate_coupon_code'],
  })
  async create(
    @Caller() owner: Scope,
    @Body() request: CreateCouponRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<CouponView> {
    const coupon = repeat.answer(await this.coupons.create(owner, request, repeat.key));
    return presentCoupon(coupon, Date.parse(coupon.createdAt));
  }

  @Get()
  @Operation({
    ...ROUTE,
    id: 'listCoupons',
    summary: 'List coupons, newest first',
    returns: listOf(CouponView),
  })
  async list(
    @Caller() owner: Scope,
    @Query() query: ListCouponsQuery,
  ): Promise<ListView<CouponView>> {
    return paginate(await this.coupons.page(owner, query), query, (one) => this.present(one));
  }

  @Get(':id')
  @Operation({ ...ROUTE, id: 'getCoupon', summary: 'Read a coupon', errors: ['not_found'] })
  async get(@Caller() owner: Scope, @Param('id') id: string): Promise<CouponView> {
    return this.present(await this.current(owner, id));
  }

  @Patch(':id')
  @Operation({
    ...ROUTE,
    id: 'updateCoupon',
    summary: "Change a coupon's limits",
    description: 'Its code and its discount never change.',
    body: 'json',
    errors: ['not_found', 'invalid_state'],
  })
  @ApiBody({ type: UpdateCouponRequest, required: false })
  async update(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Body() request: UpdateCouponRequest,
  ): Promise<CouponView> {
    return this.present(await this.coupons.update(await this.current(owner, id), request));
  }

  @Post(':id/end')
  @Operation({
    ...ROUTE,
    id: 'endCoupon',
    summary: 'End a coupon',
    description:
      'It cannot be undone. Payments that have started keep their discount, and the code is free for a new coupon.',
    errors: ['not_found'],
  })
  async end(@Caller() owner: Scope, @Param('id') id: string): Promise<CouponView> {
    await this.current(owner, id);
    return this.present(await this.coupons.change(id, end));
  }

  private async current(owner: Scope, id: string): Promise<Coupon> {
    return this.holds.bringUpToDate(await this.coupons.get(owner, id));
  }

  private present(coupon: Coupon): CouponView {
    return presentCoupon(coupon, this.clock.now());
  }
}

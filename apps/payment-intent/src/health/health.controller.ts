import { Controller, Get } from '@nestjs/common';
import { ApiProperty, ApiPropertyOptional, ApiTags } from '@nestjs/swagger';
import { CHANNELS } from '#libs/channels';
import { PAYMENT_STATUSES } from '#libs/contracts';
import { Clock, DAY_MS, type Scope } from '#libs/kernel';
import { Caller, Operation, TimeProperty } from '#libs/runtime/http';
import { Payments } from '../payments/payments.js';
import { paymentIndex } from '../payments/payments.projection.js';
import { ChannelHealth } from './channel-health.js';
import { ERROR_KINDS, HEALTH_STATUSES } from './health.state.js';

function CountsProperty(names: readonly string[], description: string): PropertyDecorator {
  const properties = Object.fromEntries(names.map((name) => [name, { type: 'integer' as const }]));
  return ApiProperty({
    type: 'object',
    properties,
    required: [...names],
    selfRequired: true,
    description,
  });
}

class ChannelErrorView {
  @ApiProperty({ enum: ERROR_KINDS })
  kind!: string;

  @ApiProperty()
  operation!: string;

  @ApiProperty()
  message!: string;

  @TimeProperty()
  at!: string;
}

class ChannelHealthView {
  @ApiProperty({ enum: CHANNELS })
  channel!: string;

  @ApiProperty({ enum: HEALTH_STATUSES })
  status!: string;

  @ApiPropertyOptional({ type: String, description: 'Why it is down, degraded or unverified.' })
  cause?: string;

  @CountsProperty(PAYMENT_STATUSES, 'Those created in the last 24 hours.')
  payments!: Record<string, number>;

  @ApiProperty({
    type: Number,
    nullable: true,
    description: 'The share that succeeded, of those that have an outcome.',
  })
  success_rate!: number | null;

  @CountsProperty(
    ERROR_KINDS,
    'In the last 24 hours: calls with no usable answer, calls refused, and notices refused.',
  )
  errors!: Record<string, number>;

  @ApiPropertyOptional({ type: ChannelErrorView })
  last_error?: ChannelErrorView;
}

class ChannelsHealthView {
  @ApiProperty({ type: [ChannelHealthView] })
  data!: ChannelHealthView[];
}

@ApiTags('Channels')
@Controller('v1/channels/health')
export class ChannelHealthController {
  constructor(
    private readonly health: ChannelHealth,
    private readonly payments: Payments,
    private readonly clock: Clock,
  ) {}

  @Get()
  @Operation({
    id: 'getChannelHealth',
    summary: 'See how each channel has been doing',
    access: 'merchant',
    resource: 'channels',
    returns: ChannelsHealthView,
  })
  async get(@Caller() owner: Scope): Promise<ChannelsHealthView> {
    return { data: await Promise.all(CHANNELS.map((channel) => this.present(owner, channel))) };
  }

  private async present(owner: Scope, channel: string): Promise<ChannelHealthView> {
    const window = { offset: 0, limit: 0, minScore: this.clock.now() - DAY_MS };
    const payments: Record<string, number> = {};
    for (const status of PAYMENT_STATUSES) {
      payments[status] = (
        await this.payments.list.page(paymentIndex(owner, status, channel), window)
      ).total;
    }
    const { pending, ...ended } = payments;
    const outcomes = Object.values(ended).reduce((sum, count) => sum + count, 0);
    const { status, cause, errors, lastError: last } = await this.health.of(owner, channel);
    return {
      channel,
      status,
      cause,
      payments,
      success_rate: outcomes > 0 ? Number(((ended.succeeded ?? 0) / outcomes).toFixed(4)) : null,
      errors,
      last_error: last && {
        kind: last.kind,
        operation: last.operation,
        message: last.message,
        at: last.seenAt,
      },
    };
  }
}

import { Controller, Get, Req, Res } from '@nestjs/common';
import { ApiProperty, ApiQuery, ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Clock, Logger, Refusal } from '#libs/kernel';
import { Keyring } from '#libs/runtime/secrets';
import { Settings } from '#libs/runtime/settings';
import { Metrics } from '#libs/runtime/telemetry';
import { Draining } from './draining.js';
import { Operation } from './operation.js';
import { SELF_REPORT_HEADER, selfReportFor } from './self-report.js';

/** A probe for each dependency of the process. It rejects while that dependency is down. */
export abstract class Dependencies {
  abstract readonly probes: Record<string, () => Promise<unknown>>;
}

type States = Record<string, 'up' | 'down'>;

class LivenessView {
  @ApiProperty({ enum: ['ok'] })
  status!: string;
}

class ReadinessView extends LivenessView {
  @ApiProperty({ type: 'object', additionalProperties: { type: 'string', enum: ['up'] } })
  dependencies!: States;
}

@ApiTags('Operations')
@Controller()
export class HealthController {
  /** Shared by simultaneous requests: the route is public, so a flood must not reach storage. */
  private checking: Promise<States> | undefined;
  private readonly down = new Set<string>();

  constructor(
    private readonly dependencies: Dependencies,
    private readonly draining: Draining,
    private readonly logger: Logger,
    private readonly settings: Settings,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    metrics: Metrics,
  ) {
    const up = metrics.gauge('dependency_up', 'Whether this process reaches a dependency', [
      'dependency',
    ]);
    for (const dependency of Object.keys(dependencies.probes)) {
      up.add({ dependency }, async () => Number((await this.check())[dependency] === 'up'));
    }
  }

  @Get('healthz')
  @Operation({
    id: 'live',
    summary: 'Is the process alive',
    access: 'public',
    returns: LivenessView,
  })
  live(
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): LivenessView {
    const report = selfReportFor(request, this.settings, this.keyring, this.clock);
    if (report) reply.header(SELF_REPORT_HEADER, report);
    return { status: 'ok' };
  }

  @Get('readyz')
  @Operation({
    id: 'ready',
    summary: 'Does each dependency answer',
    description: 'The 503 has the state of each in `error.details.dependencies`.',
    access: 'public',
    returns: ReadinessView,
  })
  @ApiQuery({
    name: 'shallow',
    type: Boolean,
    required: false,
    description: 'Leaves the dependencies out.',
  })
  @ApiQuery({
    name: 'standby',
    type: Boolean,
    required: false,
    description: 'Also passes a new replica that waits for those of release 0.1.0 to stop.',
  })
  async ready(
    @Req() { query }: FastifyRequest<{ Querystring: { shallow?: string } }>,
  ): Promise<ReadinessView> {
    if (this.draining.hasBegun)
      throw new Refusal('service_unavailable', 'This process is stopping.', undefined, 2);
    const dependencies = query.shallow === 'true' ? {} : await this.check();
    const down = Object.keys(dependencies).filter((name) => dependencies[name] === 'down');
    if (down.length === 0) return { status: 'ok', dependencies };
    throw new Refusal('service_unavailable', `Down: ${down.join(', ')}.`, { dependencies }, 2);
  }

  private check(): Promise<States> {
    return (this.checking ??= this.checkAll().finally(() => (this.checking = undefined)));
  }

  private async checkAll(): Promise<States> {
    const checks = Object.entries(this.dependencies.probes).map(async ([dependency, probe]) => {
      try {
        await probe();
        if (this.down.delete(dependency)) this.logger.info({ dependency }, 'dependency up');
        return [dependency, 'up'] as const;
      } catch (error) {
        // The cause names hosts, so it goes to the log and not into the reply.
        if (!this.down.has(dependency))
          this.logger.warn({ dependency, err: error }, 'dependency down');
        this.down.add(dependency);
        return [dependency, 'down'] as const;
      }
    });
    return Object.fromEntries(await Promise.all(checks));
  }
}

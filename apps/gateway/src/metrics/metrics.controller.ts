import { Controller, Get, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Operation } from '#libs/runtime/http';
import { Metrics } from '#libs/runtime/telemetry';

@ApiTags('Operations')
@Controller('metrics')
export class MetricsController {
  constructor(private readonly metrics: Metrics) {}

  @Get()
  @Operation({
    id: 'getMetrics',
    summary: "This process's metrics, for Prometheus",
    description: "In a cluster, each service's are on its own `ITPAY_METRICS_PORT`.",
    access: 'admin',
    resource: 'metrics',
    returns: { content: { 'text/plain': { schema: { type: 'string' } } } },
  })
  async get(@Res() reply: FastifyReply): Promise<void> {
    const { registry } = this.metrics;
    await reply.type(registry.contentType).send(await registry.metrics());
  }
}

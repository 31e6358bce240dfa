import { type ArgumentsHost, Catch, type ExceptionFilter } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Logger, Refusal } from '#libs/kernel';
import { type Fallback, sendError, wantsPage } from '#libs/runtime/http';
import { LinkedDeliveries } from './linked-deliveries.js';

/** Names the seller and the payment on the page that a browser gets for a refused download. */
@Catch(Refusal)
export class RefusedLinkFilter implements ExceptionFilter {
  constructor(
    private readonly linked: LinkedDeliveries,
    private readonly logger: Logger,
  ) {}

  async catch(refusal: Refusal, host: ArgumentsHost): Promise<void> {
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    // The refusal is still owed if storage cannot supply the names.
    const fallback = await this.fallbackFor(reply, refusal).catch(() => undefined);
    sendError(refusal, reply, this.logger, fallback);
  }

  private async fallbackFor(
    { request }: FastifyReply,
    { code }: Refusal,
  ): Promise<Fallback | undefined> {
    if (!wantsPage(request)) return undefined;
    const { opened } = await this.linked.find(request);
    return opened && this.linked.fallbackOf(opened, code);
  }
}

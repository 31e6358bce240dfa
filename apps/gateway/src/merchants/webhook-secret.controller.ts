import { Body, Controller, Post } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { existing, type Scope } from '#libs/kernel';
import { ActionRecorder } from '#libs/runtime/event-sourcing';
import { Caller, Operation, Idempotent, type IdempotentRequest } from '#libs/runtime/http';
import { RotateRequest } from '../keys/api-key.dto.js';
import { SecretsView, WebhookSecretView } from './merchant.dto.js';
import { Merchants } from './merchants.js';

@ApiTags('Webhooks')
@Controller('v1/webhook-secret')
export class WebhookSecretController {
  constructor(
    private readonly merchants: Merchants,
    private readonly actions: ActionRecorder,
  ) {}

  // A POST, so that a key which may only read webhooks cannot learn how to forge them.
  @Post('reveal')
  @Operation({
    id: 'revealSecrets',
    summary: "Show this mode's webhook and receipt secrets",
    whileSuspended: true,
    access: 'merchant',
    resource: 'webhooks',
    returns: SecretsView,
  })
  async reveal(@Caller() { merchantId, livemode }: Scope): Promise<SecretsView> {
    await this.actions.record('webhook_secret.revealed', { merchantId, livemode });
    return this.merchants.secrets(existing(await this.merchants.load(merchantId)), livemode);
  }

  @Post('rotate')
  @Operation({
    id: 'rotateWebhookSecret',
    summary: "Replace the secret that signs callbacks and calls to services' endpoints",
    description: 'Both secrets sign until the overlap ends.',
    whileSuspended: true,
    access: 'merchant',
    resource: 'webhooks',
    body: 'json',
    creates: true,
    returns: WebhookSecretView,
  })
  @ApiBody({ type: RotateRequest, required: false })
  async rotate(
    @Caller() owner: Scope,
    @Body() { overlap_seconds }: RotateRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<WebhookSecretView> {
    return repeat.answer(
      await this.merchants.rotateWebhookSecret(owner, overlap_seconds, repeat.key),
    );
  }
}

import { Module } from '@nestjs/common';
import { AuditModule } from './audit/audit.module.js';
import { ClockController } from './clock/clock.controller.js';
import { ApiKeysController } from './keys/api-keys.controller.js';
import { ApiKeys } from './keys/api-keys.js';
import { BearerAuthenticator } from './keys/bearer-authenticator.js';
import { MerchantsController } from './merchants/merchants.controller.js';
import { WebhookSecretController } from './merchants/webhook-secret.controller.js';
import { Merchants } from './merchants/merchants.js';
import { McpModule } from './mcp/mcp.module.js';
import { MetricsController } from './metrics/metrics.controller.js';
import { ParkedEventsController } from './parked/parked-events.controller.js';
import { Router } from './routing/router.js';
import { SignInController } from './sign-in/sign-in.controller.js';
import { SignIns } from './sign-in/sign-ins.js';

@Module({
  imports: [AuditModule, McpModule],
  controllers: [
    MerchantsController,
    ApiKeysController,
    WebhookSecretController,
    ParkedEventsController,
    ClockController,
    MetricsController,
    SignInController,
  ],
  providers: [Merchants, ApiKeys, BearerAuthenticator, SignIns, Router],
})
export class GatewayModule {}

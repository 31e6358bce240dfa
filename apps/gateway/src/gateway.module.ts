import { Module } from '@nestjs/common';
import { ActivityLog } from './activity/activity-log.js';
import { ActivityController } from './activity/activity.controller.js';
import { Names } from './activity/names.js';
import { CheckpointsController } from './audit/checkpoints.controller.js';
import { Checkpoints } from './audit/checkpoints.js';
import { SigningKeyController } from './audit/signing-key.controller.js';
import { BacklogController } from './backlog/backlog.controller.js';
import { OverdueLanes } from './backlog/overdue-lanes.js';
import { ClockController } from './clock/clock.controller.js';
import { ExportCredentials } from './export/export-credentials.js';
import { ExportController } from './export/export.controller.js';
import { Exports } from './export/exports.js';
import { ApiKeysController } from './keys/api-keys.controller.js';
import { ApiKeys } from './keys/api-keys.js';
import { BearerAuthenticator } from './keys/bearer-authenticator.js';
import { McpController } from './mcp/mcp.controller.js';
import { AccountController } from './merchants/account.controller.js';
import { MerchantNotices } from './merchants/merchant-notices.js';
import { MerchantsController } from './merchants/merchants.controller.js';
import { MerchantSearch } from './merchants/merchant-search.js';
import { Merchants } from './merchants/merchants.js';
import { SupportController } from './merchants/support.controller.js';
import { WebhookSecretController } from './merchants/webhook-secret.controller.js';
import { MetricsController } from './metrics/metrics.controller.js';
import { OPERATOR_CONTROLLERS, OPERATOR_PROVIDERS } from './operators/index.js';
import { ParkedEventsController } from './parked/parked-events.controller.js';
import { PROBLEM_PROVIDERS, ProblemsController } from './problems/index.js';
import { QuarantineController } from './quarantine/quarantine.controller.js';
import { Router } from './routing/router.js';
import { SignInController } from './sign-in/sign-in.controller.js';
import { SignIns } from './sign-in/sign-ins.js';
import { SuspensionController } from './suspension/suspension.controller.js';
import { Suspensions } from './suspension/suspensions.js';
import { TEAM_CONTROLLERS, TEAM_PROVIDERS } from './sign-in/team.providers.js';

@Module({
  controllers: [
    MerchantsController,
    AccountController,
    SupportController,
    SuspensionController,
    ExportController,
    ApiKeysController,
    WebhookSecretController,
    ParkedEventsController,
    QuarantineController,
    BacklogController,
    ProblemsController,
    ClockController,
    ActivityController,
    MetricsController,
    SignInController,
    ...TEAM_CONTROLLERS,
    ...OPERATOR_CONTROLLERS,
    CheckpointsController,
    SigningKeyController,
    McpController,
  ],
  providers: [
    ActivityLog,
    Names,
    Merchants,
    MerchantNotices,
    MerchantSearch,
    ApiKeys,
    Suspensions,
    Exports,
    ExportCredentials,
    BearerAuthenticator,
    ...OPERATOR_PROVIDERS,
    SignIns,
    ...TEAM_PROVIDERS,
    Router,
    OverdueLanes,
    ...PROBLEM_PROVIDERS,
    Checkpoints,
  ],
})
export class GatewayModule {}

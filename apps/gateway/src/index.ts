import { INSTALLATION_FOLD, MERCHANT_FOLD } from '#libs/contracts';
import type { ServiceDefinition } from '#libs/runtime/event-sourcing';
import { ACTIVITY } from './activity/activity.index.js';
import { GatewayModule } from './gateway.module.js';
import { MERCHANTS } from './merchants/merchants.projection.js';
import { PARKED_EVENTS } from './parked/parked-events.projection.js';

export { Checkpoints } from './audit/checkpoints.js';
export { BearerAuthenticator } from './keys/bearer-authenticator.js';
export { Merchants } from './merchants/merchants.js';
export { asFailure } from './oidc/failures.js';
export { CALLBACK_PATH, OidcProvider } from './oidc/provider.js';
export { describeApi, serveReference } from './reference/reference.js';
export { Router } from './routing/router.js';
export { SignInLinks } from './sign-in/sign-in-links.js';
export { serveWeb } from './web/web.js';

export const GATEWAY: ServiceDefinition = {
  module: GatewayModule,
  projections: [PARKED_EVENTS, MERCHANTS],
  eventIndexes: [ACTIVITY],
  folds: [MERCHANT_FOLD, INSTALLATION_FOLD],
};

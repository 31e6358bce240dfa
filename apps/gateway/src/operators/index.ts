import { OidcSignIns } from '../oidc/oidc-sign-ins.js';
import { OidcController } from '../oidc/oidc.controller.js';
import { OidcProvider } from '../oidc/provider.js';
import { OperatorAuthenticator } from './operator-authenticator.js';
import { Operators } from './operators.js';
import { OperatorSessionController } from './session.controller.js';
import { TokenAttempts } from './token-attempts.js';
import { TokensController } from './tokens.controller.js';
import { Tokens } from './tokens.js';

export const OPERATOR_CONTROLLERS = [TokensController, OperatorSessionController, OidcController];

export const OPERATOR_PROVIDERS = [
  Operators,
  OperatorAuthenticator,
  Tokens,
  TokenAttempts,
  OidcProvider,
  OidcSignIns,
];

import { isId, OperatorError } from '#libs/kernel';
import type { Environment } from '#libs/runtime/settings';
import type { Schemas } from '#libs/sdk';
import { type AdminOptions, operatorClient } from '../merchants/merchants.js';
import { printable, printJson, table, warn } from '../terminal.js';

export interface CreateOptions extends AdminOptions {
  scopes: Schemas['CreateTokenRequest']['scopes'];
  expiresAt?: string;
  ip?: string[];
}

export async function create(
  name: string,
  options: CreateOptions,
  environment: Environment,
): Promise<void> {
  const { operatorTokens } = await operatorClient(options, environment);
  const { scopes, expiresAt: expires_at, ip: ip_whitelist } = options;
  const made = await operatorTokens.create({ name, scopes, expires_at, ip_whitelist });
  if (options.json) {
    printJson(made);
    return;
  }
  // The token alone goes to standard output, so that it can be redirected into a file.
  warn(printable(`Created ${made.id} (${made.name}). The token is shown only now:`));
  console.log(printable(made.token));
}

export async function list(options: AdminOptions, environment: Environment): Promise<void> {
  const { operatorTokens } = await operatorClient(options, environment);
  const tokens = await operatorTokens.list({ limit: 100 }).toArray();
  const rows = tokens.map(({ id, status, expires_at = 'never', scopes, name }) => [
    id,
    status,
    expires_at,
    scopes.join(),
    name,
  ]);
  if (options.json) printJson({ data: tokens });
  else if (rows.length === 0) warn('There is no named token yet. See: itpay tokens create --help');
  else console.log(table([['ID', 'STATUS', 'EXPIRES', 'SCOPES', 'NAME'], ...rows]));
}

export async function revoke(
  id: string,
  options: AdminOptions,
  environment: Environment,
): Promise<void> {
  // The token itself, given by mistake, would end up in the gateway's request log.
  if (!isId('tok', id)) {
    throw new OperatorError("A token's id starts with tok_. `itpay tokens list` shows them.");
  }
  const revoked = await (await operatorClient(options, environment)).operatorTokens.revoke(id);
  if (options.json) printJson(revoked);
  else console.log(printable(`Revoked ${revoked.id} (${revoked.name}).`));
}

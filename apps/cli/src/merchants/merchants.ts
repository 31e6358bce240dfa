import { messageOf, OperatorError } from '#libs/kernel';
import type { Environment } from '#libs/runtime/settings';
import { ItPay, type Schemas } from '#libs/sdk';
import { adminToken } from '../client/credentials.js';
import { gatewayUrl } from '../client/gateway-url.js';
import { printable, printJson, table, warn } from '../terminal.js';
import { type TermOptions, termsOf } from './term-options.js';

export interface AdminOptions {
  url?: string;
  adminTokenFile?: string;
  json?: boolean;
}

export interface CreateOptions extends AdminOptions, TermOptions {
  email?: string;
}

export async function create(
  name: string,
  options: CreateOptions,
  environment: Environment,
): Promise<void> {
  const admin = await connect(options, environment);
  const merchant = await admin.createMerchant({ name, email: options.email, ...termsOf(options) });
  // The keys are shown only this once, so they are printed whatever becomes of the link.
  const [outcome] = await Promise.allSettled([admin.issueSignInLink(merchant.id)]);
  const link = outcome.status === 'fulfilled' ? outcome.value : null;
  if (options.json) printJson({ ...merchant, sign_in_link: link });
  else console.log(describeNew(merchant, link));
  if (outcome.status === 'rejected') {
    throw new OperatorError(
      `The merchant exists, but has no sign-in link: ${messageOf(outcome.reason)} Run: itpay merchants sign-in-link ${merchant.id}`,
    );
  }
}

export async function list(options: AdminOptions, environment: Environment): Promise<void> {
  const admin = await connect(options, environment);
  const merchants = await admin.listMerchants({ limit: 100 }).toArray();
  // The name comes last, since its width on a terminal cannot be told from its length.
  const rows = merchants.map(({ id, created_at, funds_held_by, email = '-', name }) => [
    id,
    created_at,
    funds_held_by,
    email,
    name,
  ]);
  if (options.json) printJson({ data: merchants });
  else if (rows.length === 0) warn('There is no merchant yet. Run: itpay merchants create NAME');
  else console.log(table([['ID', 'CREATED', 'FUNDS HELD BY', 'EMAIL', 'NAME'], ...rows]));
}

export async function signInLink(
  id: string,
  options: AdminOptions,
  environment: Environment,
): Promise<void> {
  const merchantId = checkId(id);
  const link = await (await connect(options, environment)).issueSignInLink(merchantId);
  if (options.json) {
    printJson(link);
    return;
  }
  warn(
    `This link sets the password. It works once, until ${link.expires_at}, and replaces any earlier one:`,
  );
  console.log(printable(link.url));
}

export function checkId(id: string): string {
  if (/^m_\w+$/.test(id.trim())) return id.trim();
  throw new OperatorError("A merchant's id starts with m_. `itpay merchants list` shows them.");
}

export async function connect(
  options: AdminOptions,
  environment: Environment,
): Promise<ItPay['admin']> {
  return (await operatorClient(options, environment)).admin;
}

export async function operatorClient(
  options: AdminOptions,
  environment: Environment,
): Promise<ItPay> {
  const url = gatewayUrl(options.url, environment);
  return new ItPay({ url, apiKey: await adminToken(options.adminTokenFile, environment) });
}

function describeNew(
  merchant: Schemas['NewMerchantView'],
  link: Schemas['SignInLinkView'] | null,
): string {
  const mode = (title: string, credentials: Schemas['CredentialsView']): string => {
    const rows = [
      ['API key', credentials.api_key],
      ['Webhook secret', credentials.webhook_secret],
      ['Receipt secret', credentials.receipt_secret],
    ];
    return `${title}\n${table(rows, '  ')}`;
  };
  const signIn = link && [
    printable(`This link sets the dashboard's password. It works once, until ${link.expires_at}:`),
    `  ${printable(link.url)}`,
  ];
  return [
    printable(`Created ${merchant.id} (${merchant.name}). Its API keys are shown only now.`),
    mode('Test mode', merchant.test),
    mode('Live mode', merchant.live),
    ...(signIn ?? []),
  ].join('\n\n');
}

import { join } from 'node:path';
import type { Settings } from '#libs/runtime/settings';
import { ADMIN_TOKEN_FILE } from './stored-secrets.js';

interface SandboxMerchant {
  id: string;
  test: { api_key: string; webhook_secret: string; receipt_secret: string };
}

function addresses(url: string, { dataDir, adminToken }: Settings): string {
  return `
ItPay gateway is serving at ${url}

  Dashboard       ${url}/dashboard
  Console         ${url}/operator (sign in with the admin token)
  API reference   ${url}/docs
  Data            ${dataDir}
  Admin token     ${adminToken ? 'in ITPAY_ADMIN_TOKEN' : `in ${join(dataDir, ADMIN_TOKEN_FILE)}`}
`;
}

export function welcome(url: string, settings: Settings): string {
  return `${addresses(url, settings)}
To set a new password, run \`itpay merchants list\`, then \`itpay merchants sign-in-link ID\`.
`;
}

export function firstWelcome(
  url: string,
  settings: Settings,
  merchant: SandboxMerchant,
  signInLink: string,
): string {
  const { api_key, webhook_secret, receipt_secret } = merchant.test;
  return `${addresses(url, settings)}
Sandbox merchant ${merchant.id} is ready. Its test credentials are shown only now:

  API key         ${api_key}
  Webhook secret  ${webhook_secret}
  Receipt secret  ${receipt_secret}

Next, open this link to set a password and make a first sale. It works once:

  ${signInLink}

Or watch a whole sale with \`npm run demo\` (or \`itpay demo\`), or call the API:

  curl ${url}/v1/services -H 'Authorization: Bearer ${api_key}'
`;
}

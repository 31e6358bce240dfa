import type { Command } from 'commander';
import type { Environment } from '#libs/runtime/settings';

export const GATEWAY_URL = [
  '--url <url>',
  'the gateway (default: ITPAY_URL, or else where `itpay serve` listens)',
] as const;

/** Empty counts as unset, as it does in the gateway's settings. */
export function environmentValue(environment: Environment, name: string): string | undefined {
  const value = environment[name]?.trim();
  return value === '' ? undefined : value;
}

export const ADMIN_HELP = `
The gateway has to be running. The admin token, or a named one, comes from ITPAY_ADMIN_TOKEN, or
else from admin.token in ITPAY_DATA_DIR. Exit codes: 0 done, 2 not done.`;

/** For a command whose subcommands all call the admin routes. */
export function addAdminOptions(parent: Command): void {
  for (const command of parent.commands) {
    command
      .option(...GATEWAY_URL)
      .option('--admin-token-file <file>', 'holds the admin token, or a named one')
      .option('--json', 'print the result as JSON');
  }
}

import type { Command } from 'commander';
import { OPERATOR_SCOPES } from '#libs/permissions';
import { ADMIN_HELP, addAdminOptions } from '../client/options.js';
import type { AdminOptions } from '../merchants/merchants.js';
import { exitOnUsage, run } from '../run-command.js';
import type { CreateOptions } from './tokens.js';

/** The option may be repeated, and each value may be a list. */
function list(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((one) => one.trim())];
}

export function addTokenCommands(program: Command): void {
  const tokens = program
    .command('tokens')
    .description("create, list and revoke operators' named tokens")
    .addHelpText('afterAll', ADMIN_HELP)
    .exitOverride(exitOnUsage);

  tokens
    .command('create')
    .description('create a token, and print it once')
    .argument('<name>', 'whose it is, or what it is for')
    .requiredOption('--scopes <list>', `any of ${OPERATOR_SCOPES.join(', ')}`, list)
    .option('--expires-at <time>', 'a date, or a time such as 2027-05-27T09:30:00Z')
    .option('--ip <list>', 'the addresses or CIDRs that may use it', list)
    .action((name: string, options: CreateOptions) =>
      run(async () => (await import('./tokens.js')).create(name, options, process.env)),
    );

  tokens
    .command('list')
    .description('list every token, newest first')
    .action((options: AdminOptions) =>
      run(async () => (await import('./tokens.js')).list(options, process.env)),
    );

  tokens
    .command('revoke')
    .description('revoke a token and end its sessions, at once')
    .argument('<id>', "the token's id, as `itpay tokens list` shows it")
    .action((id: string, options: AdminOptions) =>
      run(async () => (await import('./tokens.js')).revoke(id, options, process.env)),
    );

  addAdminOptions(tokens);
}

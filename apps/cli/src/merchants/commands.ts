import type { Command } from 'commander';
import { addAdminOptions, ADMIN_HELP } from '../client/options.js';
import { exitOnUsage, run } from '../run-command.js';
import type { AdminOptions, CreateOptions } from './merchants.js';
import { addSuspensionCommands } from './suspension-commands.js';
import { addTermOptions } from './term-options.js';
import type { UpdateOptions } from './terms.js';

const MERCHANT_ID = ['<id>', "the merchant's id, as `itpay merchants list` shows it"] as const;

export function addMerchantCommands(program: Command): void {
  const merchants = program
    .command('merchants')
    .description('create and list merchants, set their terms, and let them into the dashboard')
    .addHelpText('afterAll', ADMIN_HELP)
    .exitOverride(exitOnUsage);

  addTermOptions(merchants.command('create'))
    .description("create a merchant, and print both modes' credentials and a sign-in link")
    .argument('<name>', 'the name that buyers see')
    .option('--email <address>', 'where you can reach the merchant; also its sign-in name')
    .action((name: string, options: CreateOptions) =>
      run(async () => (await import('./merchants.js')).create(name, options, process.env)),
    );

  merchants
    .command('list')
    .description('list every merchant, newest first')
    .action((options: AdminOptions) =>
      run(async () => (await import('./merchants.js')).list(options, process.env)),
    );

  merchants
    .command('show')
    .description("show the merchant's terms and storage, and who owes whom")
    .argument(...MERCHANT_ID)
    .action((id: string, options: AdminOptions) =>
      run(async () => (await import('./terms.js')).show(id, options, process.env)),
    );

  addTermOptions(merchants.command('update'))
    .description("change the merchant's terms, for payments from now on")
    .argument(...MERCHANT_ID)
    .action((id: string, options: UpdateOptions) =>
      run(async () => (await import('./terms.js')).update(id, options, process.env)),
    );

  merchants
    .command('statements')
    .description("print every merchant's live fee statement for a month, as CSV")
    .argument('<month>', 'a UTC month, such as 2026-05')
    .action((month: string, options: AdminOptions) =>
      run(async () => (await import('./terms.js')).statements(month, options, process.env)),
    );

  merchants
    .command('sign-in-link')
    .description("print a link that sets the merchant's dashboard password, once")
    .argument(...MERCHANT_ID)
    .action((id: string, options: AdminOptions) =>
      run(async () => (await import('./merchants.js')).signInLink(id, options, process.env)),
    );

  addSuspensionCommands(merchants, MERCHANT_ID);
  addAdminOptions(merchants);
}

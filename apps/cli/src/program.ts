import { Argument, Command, InvalidArgumentError } from 'commander';
import { SERVICE_NAMES, type ServiceName } from '#libs/kernel';
import { addAuditCommands } from './audit/commands.js';
import { addClientCommands } from './client/commands.js';
import { addDoctorCommand } from './doctor/command.js';
import { addMerchantCommands } from './merchants/commands.js';
import { run } from './run-command.js';
import { safeMessage } from './terminal.js';
import { addTokenCommands } from './tokens/commands.js';
import { VERSION } from './version.js';

export const program = new Command('itpay')
  .description('Takes a QR-wallet payment and delivers the digital goods: once, with proof.')
  .version(VERSION)
  .showHelpAfterError()
  .configureOutput({ outputError: (message, write) => write(safeMessage(message)) })
  .addHelpText(
    'after',
    '\nSee docs/merchant/cli.md. ITPAY_* environment variables hold the settings: see docs/operator/settings.md.',
  );

program.commandsGroup('Running a gateway:');

// Commands load when they are run, so that `--help` does not wait for the whole server.
program
  .command('serve')
  .description('run every service in this process, or just those named')
  .addArgument(new Argument('[service...]', 'cluster shape only').choices(SERVICE_NAMES))
  .action(async (named: ServiceName[]) => {
    const { serve } = await import('./serve/serve.js');
    await serve(
      SERVICE_NAMES.filter((name) => named.length === 0 || named.includes(name)),
      process.env,
    );
  });

program
  .command('demo')
  .description('sell a file end to end on a throwaway gateway, checking every step')
  .argument('[file]', 'the file to sell (default: a generated sample)')
  .action(async (file: string | undefined) => {
    await (await import('./demo/demo.js')).demo(file);
  });

addDoctorCommand(program);
addMerchantCommands(program);
addTokenCommands(program);

program.commandsGroup('Selling and buying:');
addClientCommands(program);

program.commandsGroup("Looking after a gateway's data:");

program
  .command('projections')
  .description('manage the read models')
  .command('rebuild')
  .description('empty read models and their timers, and fill them again from the event log')
  .argument('[name...]', 'the projections to rebuild (default: all)')
  .action(async (names: string[]) => {
    await (await import('./operate/rebuild-projections.js')).rebuildProjections(names, process.env);
  });

program
  .command('backup')
  .description(
    "copy the events, goods and buyers' keys to a new folder; safe while the gateway runs",
  )
  .argument('<folder>')
  .option(
    '--keep <count>',
    'add a dated backup inside the folder, and keep only this many there',
    (text) => {
      if (/^[1-9]\d*$/.test(text)) return Number(text);
      throw new InvalidArgumentError('Expected a whole number from 1.');
    },
  )
  .action(async (folder: string, { keep }: { keep?: number }) => {
    if (keep) {
      const { backUpInSeries } = await import('./operate/backup-series.js');
      await run(() => backUpInSeries(folder, keep, process.env));
    } else {
      await (await import('./operate/backup.js')).backup(folder, process.env);
    }
  });

program
  .command('restore')
  .description('check a backup, and copy it into an empty ITPAY_DATA_DIR or an empty cluster')
  .argument('<folder>')
  .action(async (folder: string) => {
    await (await import('./operate/restore.js')).restore(folder, process.env);
  });

program
  .command('migrate')
  .description("move ITPAY_DATA_DIR's data into the empty cluster that the settings name")
  .action(async () => {
    await (await import('./operate/migrate.js')).migrate(process.env);
  });

program
  .command('rotate-master-key')
  .description("put a new master key first in the data folder's key file, for the next start")
  .action(async () => {
    await (await import('./operate/rotate-master-key.js')).rotateMasterKey(process.env);
  });

program
  .command('destroy-erased-keys')
  .description("destroy erased buyers' keys that came back with an older copy of the storage")
  .action(async () => {
    await (await import('./operate/buyer-keys.js')).destroyErasedKeys(process.env);
  });

program
  .command('accept-lost-keys')
  .description('treat the buyers whose keys are lost as erased, so that their sales go on')
  .action(async () => {
    await (await import('./operate/buyer-keys.js')).acceptLostKeys(process.env);
  });

addAuditCommands(program);

program.commandsGroup('Help:').helpCommand(true);

import type { Command } from 'commander';
import { collect, exitOnUsage, run } from '../run-command.js';
import type { ExportOptions } from './export.js';
import type { ReplayOptions } from './replay.js';
import type { VerifyOptions } from './verify.js';

export function addAuditCommands(program: Command): void {
  const audit = program
    .command('audit')
    .description('replay, export and verify the event log; safe while the gateway runs')
    .addHelpText(
      'after',
      '\nExit codes: 0 sound, 1 damage found, 2 not done. See docs/auditor/audit.md.',
    )
    .exitOverride(exitOnUsage);

  audit
    .command('replay')
    .description('show each event of an object, and the state after it')
    .argument('<id>', "an object's id, or a stream's name")
    .option('--at <time>', 'stop at this date or time; UTC unless it has an offset')
    .option('--from <export>', 'read this export instead of the live store')
    .option('--json', 'print one line of JSON for each event')
    .action((id: string, options: ReplayOptions) =>
      run(async () => (await import('./replay.js')).replayObject(id, options, process.env)),
    );

  audit
    .command('export')
    .description('write the whole log as JSON Lines, which verify offline')
    .argument('[file]', 'a new file, gzipped if it ends in .gz (default: standard output)')
    .option('--keys <jwks.json>', 'the public keys to include, where there is no master key')
    .option('--json', 'print the summary as JSON')
    .action((file: string | undefined, options: ExportOptions) =>
      run(async () => {
        await (await import('./export.js')).exportLog(file, options, process.env);
        return true;
      }),
    );

  audit
    .command('verify')
    .description("check hash chains, checkpoints, receipts, read models, goods and buyers' keys")
    .argument('[export]', 'check this export, offline (default: the live store)')
    .option('--keys <jwks.json>', 'trust only these public keys; may be repeated', collect)
    .option('--checkpoint <file>', 'a checkpoint that you saved earlier; may be repeated', collect)
    .option('--no-goods', "read neither the stored goods nor the buyers' keys")
    .option('--json', 'print the verdict as JSON')
    .action((file: string | undefined, options: VerifyOptions) =>
      run(async () => (await import('./verify.js')).verify(file, options, process.env)),
    );
}

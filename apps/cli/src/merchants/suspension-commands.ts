import type { Command } from 'commander';
import { run } from '../run-command.js';
import type { ExportOptions, StatusOptions } from './suspension.js';

const DESCRIPTIONS = [
  ['suspend', "stop the merchant's new payments and changes"],
  ['resume', "end the merchant's suspension"],
  ['close', "close the merchant's account for good"],
] as const;

export function addSuspensionCommands(
  merchants: Command,
  idArgument: readonly [string, string],
): void {
  for (const [action, description] of DESCRIPTIONS) {
    const command = merchants
      .command(action)
      .description(description)
      .argument(...idArgument)
      .option('--reason <text>', 'the merchant sees it, and buyers do not')
      .action((id: string, options: StatusOptions) =>
        run(async () =>
          (await import('./suspension.js')).changeStatus(action, id, options, process.env),
        ),
      );
    if (action === 'close') command.option('--yes', 'confirm, since it cannot be undone');
  }

  merchants
    .command('export')
    .description("save all the merchant's data as a ZIP archive")
    .argument(...idArgument)
    .option('-o, --output <file>', 'a file that does not exist yet (default: <id>.zip)')
    .action((id: string, options: ExportOptions) =>
      run(async () => (await import('./suspension.js')).exportData(id, options, process.env)),
    );
}

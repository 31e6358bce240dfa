import { Argument, type Command, InvalidArgumentError } from 'commander';
import { SERVICE_NAMES, type ServiceName } from '#libs/kernel';
import { exitOnUsage, run } from '../run-command.js';

export interface DoctorOptions {
  json?: boolean;
  strict?: boolean;
  sendMailTo?: string;
  /** In seconds. */
  timeout: number;
}

export function addDoctorCommand(program: Command): void {
  program
    .command('doctor')
    .description('check the settings, servers, clocks, public URL and mail, and say what to change')
    .addArgument(
      new Argument('[service...]', 'in a cluster, whose settings these are').choices(SERVICE_NAMES),
    )
    .option('--send-mail-to <address>', 'also send a test mail', address)
    .option('--timeout <seconds>', 'the longest that a check may take', seconds, 15)
    .option('--strict', 'exit with 1 for a warning too')
    .option('--json', 'print the findings as one JSON object')
    .addHelpText(
      'after',
      '\nIt changes no data. Exit status: 0 if no check failed, 1 if one did, 2 if it could not run.\nSee docs/operator/doctor.md.',
    )
    .exitOverride(exitOnUsage)
    .action(async (services: ServiceName[], options: DoctorOptions) => {
      await run(async () => (await import('./doctor.js')).doctor(services, options, process.env));
      // A check that ran out of time may still hold a connection.
      process.stdout.write('', () => process.exit());
    });
}

function seconds(text: string): number {
  if (/^[1-9]\d{0,2}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Expected a whole number from 1 to 999.');
}

function address(text: string): string {
  if (/^[^\s@,<>]+@[^\s@,<>]+$/.test(text)) return text;
  throw new InvalidArgumentError('Expected one mail address.');
}

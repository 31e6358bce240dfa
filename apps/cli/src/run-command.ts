import type { CommanderError } from 'commander';

/** As `diff` has them, so that a script can tell a check that failed from one that did not run. */
const EXIT = { passed: 0, failed: 1, notDone: 2 };

/** As a shell reports Ctrl-C. */
export const INTERRUPTED = 130;

/** `work` resolves false if what it checked is wrong, and rejects if it could not be done. */
export async function run(work: () => Promise<unknown>): Promise<void> {
  process.exitCode = EXIT.notDone;
  // A reader such as `head` has seen enough.
  process.stdout.on('error', () => process.exit(EXIT.notDone));
  process.exitCode = (await work()) === false ? EXIT.failed : EXIT.passed;
}

/** Commander's own code for a mistyped command is 1, which here means a failed check. */
export function exitOnUsage({ exitCode }: CommanderError): never {
  process.exit(exitCode === 0 ? 0 : EXIT.notDone);
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Aborts at Ctrl-C, SIGTERM, and any repeat of them, so that a command can tidy up first. */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) process.on(name, () => controller.abort(name));
  return controller.signal;
}

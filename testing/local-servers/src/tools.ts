import { execFile, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';

const FINISHED_WITHIN_MS = 600_000;

/** Commands by name, each with how to get it. */
export type Tools = Record<string, string>;

/** Where downloaded servers are kept between runs. */
export const TOOL_CACHE = join(
  process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'),
  'itpay-gateway',
);

/** Names the tools that are not on the PATH, with how to get each; undefined if all are there. */
export function missingTools(tools: Tools): string | undefined {
  const missing = Object.entries(tools)
    .filter(([tool]) => spawnSync('sh', ['-c', 'command -v "$0"', tool]).status !== 0)
    .map(([tool, how]) => `${tool} (${how})`);
  return missing.length > 0 ? missing.join(', ') : undefined;
}

/** A missing tool skips its tests and says so; in CI it fails them. */
export function hasTools(tests: string, tools: Tools): boolean {
  const missing = missingTools(tools);
  if (!missing) return true;
  const message = `The tests of ${tests} need ${missing}.`;
  if (process.env.CI === 'true') throw new Error(message);
  process.stderr.write(`Skipped: ${message}\n`);
  return false;
}

/** Resolves with a folder of the cache, which `install` fills on first use. */
export async function cachedTool(
  name: string,
  install: (folder: string) => Promise<void>,
): Promise<string> {
  const folder = join(TOOL_CACHE, name);
  if (existsSync(folder)) return folder;

  await mkdir(TOOL_CACHE, { recursive: true });
  const draft = await mkdtemp(`${folder}-draft-`);
  try {
    await install(draft);
    // The folder appears whole or not at all, and of two racing callers the first one wins.
    await rename(draft, folder).catch((error: unknown) => {
      if (!existsSync(folder)) throw error;
    });
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
  return folder;
}

/** Resolves with what the command printed. A failure carries both outputs, since Maven explains on stdout. */
export function runTool(command: string, args: string[], cwd?: string): Promise<string> {
  return new Promise((resolve, reject) => {
    execFile(command, args, { cwd, timeout: FINISHED_WITHIN_MS }, (error, stdout, stderr) => {
      if (error) reject(new Error(`${command} failed:\n${stdout}${stderr}`, { cause: error }));
      else resolve(stdout);
    });
  });
}

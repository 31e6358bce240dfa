import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { installSchemathesis, TOOL_CACHE } from '#testing/local-servers';

const beside = (name: string) => fileURLToPath(new URL(name, import.meta.url));

/** A valid request to an operation. What it leaves out is generated. */
export interface Sample {
  /** In place of the plan's key. Empty for none. */
  token?: string;
  headers?: Record<string, string>;
  path?: Record<string, string>;
  query?: Record<string, string>;
  body?: unknown;
  /** In place of `body`, for bytes that are no text. */
  base64?: string;
}

export interface Plan {
  key: string;
  adminToken: string;
  /** What the run depends on, and so no generated path may name. */
  protectedIds: string[];
  /** By operation id. */
  samples: Record<string, Sample[]>;
}

export interface Run {
  /** Of a server that the test started, which has its document at `/openapi.json`. */
  url: string;
  plan: Plan;
  seed: number;
  phases: ('examples' | 'coverage' | 'fuzzing')[];
  /** For each operation, in the fuzzing phase. */
  examples: number;
  signal: AbortSignal;
}

export interface Findings {
  passed: boolean;
  /** Each failure, with a curl command that repeats it. */
  report: string;
  /** How often each operation answered with each status. */
  replies: Record<string, Record<string, number>>;
}

export async function runSchemathesis(run: Run): Promise<Findings> {
  const { url, plan, seed, phases, examples, signal } = run;
  const python = await installSchemathesis();
  const cwd = await mkdtemp(join(tmpdir(), 'itpay-schemathesis-'));
  const args = [
    ...['-m', 'schemathesis.cli', '--config-file', beside('schemathesis.toml')],
    ...['run', `${url}/openapi.json`, `--url=${url}`, `--seed=${seed}`],
    ...[`--phases=${phases.join()}`, `--max-examples=${examples}`],
  ];
  // Nothing is inherited: no proxy, no .netrc, and nothing that would turn reporting on.
  const env = {
    HOME: cwd,
    NO_COLOR: '1',
    DO_NOT_TRACK: '1',
    PYTHONUTF8: '1',
    PYTHONHASHSEED: '0',
    PYTHONPYCACHEPREFIX: join(TOOL_CACHE, 'bytecode'),
    SCHEMATHESIS_HOOKS: beside('hooks.py'),
  };
  try {
    await writeFile(join(cwd, 'plan.json'), JSON.stringify({ ...plan, seed }));
    const ended = await new Promise<Omit<Findings, 'replies'>>((resolve) => {
      execFile(python, args, { cwd, env, signal, maxBuffer: 2 ** 26 }, (error, stdout, stderr) =>
        resolve({ passed: !error, report: stdout + stderr }),
      );
    });
    const replies = await readFile(join(cwd, 'replies.json'), 'utf8').catch((cause) => {
      throw new Error(`Schemathesis did not finish:\n${ended.report}`, { cause });
    });
    return { ...ended, replies: JSON.parse(replies) };
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}

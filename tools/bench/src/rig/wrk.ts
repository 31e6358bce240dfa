import { execFile } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Tools } from '#testing/local-servers';

export const WRK_TOOLS: Tools = { wrk: 'apt install wrk' };

const CONNECTIONS = 64;

/** Takes the request and the expected reply from its arguments, and counts the replies that differ. */
const SCRIPT = `
local threads = {}
wrong = 0
function setup(thread) table.insert(threads, thread) end
function init(args)
  wrk.headers["Authorization"], expected = args[1], args[2]
  if args[3] then
    wrk.method, wrk.body, wrk.headers["Content-Type"] = "POST", args[3], "application/json"
  end
end
function response(status, headers, body)
  if body ~= expected then wrong = wrong + 1 end
end
function done(summary)
  local errors = summary.errors
  local faults = threads[1]:get("wrong") + errors.connect + errors.read + errors.write + errors.timeout
  print(string.format("result %d %d %d", summary.requests, summary.duration, faults))
end
`;

export interface Exchange {
  url: string;
  token: string;
  /** Makes it a POST. */
  body?: string;
  expected: string;
}

/** Requests a second over 64 connections. Rejects if any reply is not the expected one. */
export async function requestRate(
  { url, token, body, expected }: Exchange,
  seconds: number,
  folder: string,
): Promise<number> {
  const script = join(folder, 'check.lua');
  await writeFile(script, SCRIPT);
  const load = ['-t1', `-c${CONNECTIONS}`, `-d${seconds}s`, '--timeout', '30s', '-s', script, url];
  const exchange = [`Bearer ${token}`, expected, ...(body ? [body] : [])];
  const { stdout } = await promisify(execFile)('wrk', [...load, '--', ...exchange]);
  const [, requests, microseconds, faults] = /^result (\d+) (\d+) (\d+)$/m.exec(stdout) ?? [];
  if (faults !== '0') throw new Error(`Some replies from ${url} were wrong:\n${stdout}`);
  return (Number(requests) * 1e6) / Number(microseconds);
}

import { expect } from 'vitest';
import { type Env, Itpay } from './process.js';

interface Run {
  args?: string[];
  clockShiftMs?: number;
  wrapper?: string[];
}

/** Runs `itpay doctor --json`. Port 0 keeps it off the default port, which is not the test's. */
export async function runDoctor(env: Env, { args = [], clockShiftMs, wrapper }: Run = {}) {
  const settings = { ITPAY_PORT: '0', ...env };
  const itpay = new Itpay(['doctor', '--json', ...args], settings, clockShiftMs, wrapper);
  const status = await itpay.exited;
  expect(itpay.stderr).toBe('');
  const { findings, passed } = JSON.parse(itpay.stdout);
  expect(status).toBe(passed ? 0 : 1);
  const faults = findings.filter((one) => ['failed', 'warning'].includes(one.status));
  expect(
    faults.filter(({ remedy, setting, check }) => !remedy || (!setting && check !== 'clock')),
  ).toEqual([]);
  return {
    passed,
    output: itpay.stdout,
    failed: [...new Set(faults.filter((one) => one.status === 'failed').map(({ check }) => check))],
    /** A line for each finding of that check. */
    of: (name: string): string =>
      findings
        .filter(({ check }) => check === name)
        .map((one) =>
          [one.status, one.setting, one.message, one.remedy].filter(Boolean).join(' | '),
        )
        .join('\n'),
  };
}

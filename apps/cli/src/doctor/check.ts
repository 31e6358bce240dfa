import { SECOND_MS, withTimeout } from '#libs/kernel';
import { failedWith, type Finding, remedyFor, skipped } from './finding.js';
import type { Installation } from './installation.js';

export interface Check {
  name: string;
  /** Named by each finding that names no other. */
  setting: string;
  /** The settings without which it would test a default in place of what was meant. */
  needs?: RegExp;
  /** For a failure that it throws, unless one of `remedies` matches. */
  remedy: string;
  remedies?: [RegExp, string][];
  run(installation: Installation): AsyncIterable<Finding> | Iterable<Finding>;
}

export interface Result extends Finding {
  check: string;
}

/** Never rejects, and keeps what the check found before it failed or ran out of time. */
export async function runCheck(
  check: Check,
  installation: Installation,
  timeoutSeconds: number,
): Promise<Result[]> {
  const findings: Finding[] = [];
  const collect = async (): Promise<void> => {
    const bad = check.needs && installation.badSetting(check.needs);
    if (bad) findings.push(skipped(`Not checked until ${bad} is corrected.`));
    else for await (const finding of check.run(installation)) findings.push(finding);
  };
  const late = (): Error => new Error(`The check did not finish within ${timeoutSeconds} s.`);
  await withTimeout(collect(), timeoutSeconds * SECOND_MS, late).catch((error: unknown) => {
    findings.push(failedWith(error, remedyFor(error, check.remedies ?? []) ?? check.remedy));
  });
  return findings.map(({ setting = check.setting, ...rest }) => ({
    check: check.name,
    setting,
    ...rest,
  }));
}

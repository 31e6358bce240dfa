import { messageOf, OperatorError } from '#libs/kernel';
import type { Parser } from './parsers.js';

export type Environment = Record<string, string | undefined>;

export interface SettingProblem {
  name: string;
  problem: string;
}

/** Collects problems, so that all of the bad settings are named at once. Empty counts as unset. */
export class SettingsReader {
  readonly problems: SettingProblem[] = [];
  /** Every name that has been asked for. */
  readonly names = new Set<string>();

  constructor(private readonly environment: Environment) {}

  has(name: string): boolean {
    return Boolean(this.textOf(name));
  }

  optional<Value>(name: string, parse: Parser<Value>): Value | undefined {
    const text = this.textOf(name);
    try {
      return text ? parse(text) : undefined;
    } catch (error) {
      this.problems.push({ name, problem: messageOf(error) });
      return undefined;
    }
  }

  read<Value>(name: string, parse: Parser<Value>, fallback: string): Value {
    return this.optional(name, parse) ?? parse(fallback);
  }

  require(names: string[], because: string): void {
    for (const name of names) {
      if (!this.has(name)) this.problems.push({ name, problem: `required, because ${because}` });
    }
  }

  assertNoProblems(): void {
    if (this.problems.length === 0) return;
    const lines = this.problems.map(({ name, problem }) => `${name}: ${problem}`);
    throw new OperatorError(`Bad settings:\n  ${lines.join('\n  ')}`);
  }

  private textOf(name: string): string | undefined {
    this.names.add(name);
    return this.environment[name]?.trim();
  }
}

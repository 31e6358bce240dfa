import { messageOf, OperatorError } from '#libs/kernel';
import type { Parser } from './parsers.js';

export type Environment = Record<string, string | undefined>;

/** Collects problems, so that all of the bad settings are named at once. Empty counts as unset. */
export class SettingsReader {
  private readonly problems: string[] = [];

  constructor(private readonly environment: Environment) {}

  has(name: string): boolean {
    return Boolean(this.environment[name]?.trim());
  }

  optional<Value>(name: string, parse: Parser<Value>): Value | undefined {
    const text = this.environment[name]?.trim();
    try {
      return text ? parse(text) : undefined;
    } catch (error) {
      this.problems.push(`${name}: ${messageOf(error)}`);
      return undefined;
    }
  }

  read<Value>(name: string, parse: Parser<Value>, fallback: string): Value {
    return this.optional(name, parse) ?? parse(fallback);
  }

  require(names: string[], because: string): void {
    for (const name of names) {
      if (!this.has(name)) this.problems.push(`${name}: required, because ${because}`);
    }
  }

  assertNoProblems(): void {
    if (this.problems.length === 0) return;
    throw new OperatorError(`Bad settings:\n  ${this.problems.join('\n  ')}`);
  }
}

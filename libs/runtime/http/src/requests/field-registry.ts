import type { Type } from '@nestjs/common';
import { entryOf, type ErrorCode } from '#libs/kernel';

export interface FieldRule {
  /** Completes the sentence "<field> must be …". */
  expected: string;
  /** The code for a mistake in this field or below it, if not `invalid_request`. */
  code?: (value: unknown) => ErrorCode | undefined;
  /** Runs before validation, for example to trim the value or change its case. */
  normalize?: (value: unknown) => unknown;
  nested?: Type<object>;
  /** Validated, then removed before the handler sees the request. */
  withheld?: boolean;
}

const ownRules = new Map<object, Map<string, FieldRule>>();
const allRules = new Map<object, Map<string, FieldRule>>();

export function registerField(prototype: object, name: string, rule: FieldRule): void {
  allRules.clear();
  entryOf(ownRules, prototype, () => new Map()).set(name, rule);
}

/** The rules for a request object's fields, inherited ones included. */
export function rulesOf(request: object): ReadonlyMap<string, FieldRule> {
  const prototype = Object.getPrototypeOf(request) as object | null;
  if (!prototype) return new Map();
  return entryOf(
    allRules,
    prototype,
    () => new Map([...(ownRules.get(prototype) ?? []), ...rulesOf(prototype)]),
  );
}

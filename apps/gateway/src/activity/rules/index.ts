import { CATALOGUE, type Category, type DomainEvent } from '#libs/contracts';
import { ACCOUNT_RULES } from './account.js';
import { CATALOGUE_RULES } from './catalogue.js';
import { OPERATOR_RULES } from './operator.js';
import type { Rule } from './rule.js';
import { SALES_RULES } from './sales.js';

export type { Facts, Rule } from './rule.js';

const RULES = { ...ACCOUNT_RULES, ...CATALOGUE_RULES, ...SALES_RULES, ...OPERATOR_RULES };

export type ListedType = keyof typeof RULES;

const BY_TYPE = new Map(
  Object.entries(RULES).map(([type, rules]) => [
    type,
    [rules].flat() as Rule<string, DomainEvent>[],
  ]),
);

/** For a person's event that this release cannot read. */
export const UNREADABLE = 'stream.changed';

export const ACTIONS = [
  ...new Set([...BY_TYPE.values()].flat().map(({ action }) => action)),
  UNREADABLE,
].sort();

export const LISTED_CATEGORIES = (Object.keys(CATALOGUE) as Category[]).filter((category) =>
  CATALOGUE[category].some(({ name }) => BY_TYPE.has(name)),
);

export function rulesFor(type: string): Rule<string, DomainEvent>[] {
  return BY_TYPE.get(type) ?? [];
}

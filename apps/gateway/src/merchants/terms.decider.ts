import { isDeepStrictEqual } from 'node:util';
import type {
  FundsHolder,
  Merchant,
  MerchantEvent,
  OperatorTerms,
  TermOverrides,
} from '#libs/contracts';
import { timestamp } from '#libs/kernel';

/** In place of a value, it removes the merchant's override. */
export const DEFAULT = 'default';

/** What is undefined stays as it is. */
export type TermsChange = { fundsHeldBy?: FundsHolder } & {
  [Name in keyof TermOverrides]?: TermOverrides[Name] | typeof DEFAULT;
};

export function changeTerms(
  { terms }: Pick<Merchant, 'terms'>,
  change: TermsChange,
  now: number,
): MerchantEvent[] {
  const fundsHeldBy = change.fundsHeldBy === terms.fundsHeldBy ? undefined : change.fundsHeldBy;
  const after = overridesAfter(terms, change);
  const overrides = isDeepStrictEqual(after, overridesAfter(terms, {})) ? undefined : after;
  if (!fundsHeldBy && !overrides) return [];
  return [{ type: 'MerchantTermsChanged', fundsHeldBy, overrides, changedAt: timestamp(now) }];
}

function overridesAfter({ overrides }: OperatorTerms, change: TermsChange): TermOverrides {
  return {
    feePercent: overrideAfter(overrides?.feePercent, change.feePercent),
    deliveriesPerMinute: overrideAfter(overrides?.deliveriesPerMinute, change.deliveriesPerMinute),
    storageBytes: overrideAfter(overrides?.storageBytes, change.storageBytes),
  };
}

function overrideAfter<Value>(was?: Value, given?: Value | typeof DEFAULT): Value | undefined {
  return given === DEFAULT ? undefined : (given ?? was);
}

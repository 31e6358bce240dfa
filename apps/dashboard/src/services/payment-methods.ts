import type { Schemas } from '#libs/sdk/api-types';

type Service = Pick<Schemas['ServiceView'], 'pricing' | 'payment_methods'>;

/** A method that the editor did not touch stays as it is: single payments need no listed price. */
export function methodsFor(
  { one_time: prices, subscription: plans }: { one_time: unknown[]; subscription: unknown[] },
  service: Service | undefined,
): Schemas['PaymentMethods'] {
  const { pricing: had = {}, payment_methods: was = {} }: Partial<Service> = service ?? {};
  const subscription = plans.length > 0 && (!had.subscription?.length || was.subscription === true);
  const isNewlyPriced = prices.length > 0 && !had.one_time?.length;
  // A service needs at least one method.
  const hasNoOther = !subscription && !was.cumulative;
  return { one_time: isNewlyPriced || hasNoOther || was.one_time === true, subscription };
}

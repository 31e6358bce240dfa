import type { ReactNode } from 'react';
import type { Amount } from '#libs/web';
import { useLanguage } from './language.js';
import { Fact } from './outcome.js';

/** As both a quote and a payment have them. */
export interface Sums {
  quantity: number;
  subtotal?: Amount;
  discount?: { code: string; amount: Amount };
  amount: Amount;
}

export function isItemised({ quantity, discount }: Sums): boolean {
  return quantity > 1 || discount !== undefined;
}

/** The rows of a list of facts that lead up to an order's total. */
export function OrderFacts({ sums }: { sums: Sums }): ReactNode {
  const { words, money } = useLanguage();
  const { quantity, amount, subtotal = amount, discount } = sums;
  const unit = { ...subtotal, value: subtotal.value / quantity };
  return (
    <>
      {quantity > 1 && (
        <Fact name={words.quantity}>
          {quantity} × {money(unit)}
        </Fact>
      )}
      {discount && (
        <>
          <Fact name={words.subtotal}>{money(subtotal)}</Fact>
          <Fact name={words.couponNamed(discount.code)}>−{money(discount.amount)}</Fact>
        </>
      )}
    </>
  );
}

/** The quantity and the coupon in one line, for a list of purchases. */
export function OrderLine({ sums }: { sums: Sums }): ReactNode {
  const { words } = useLanguage();
  const { quantity, discount } = sums;
  const parts = [
    quantity > 1 && `${words.quantity} ${quantity}`,
    discount && words.couponNamed(discount.code),
  ];
  return isItemised(sums) && <small>{parts.filter(Boolean).join(' · ')}</small>;
}

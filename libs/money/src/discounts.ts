import Big from 'big.js';

/** That share of a whole number of minor units. Halves round up. */
export function percentOf(value: number, percent: string): number {
  return new Big(value).times(percent).div(100).round(0, Big.roundHalfUp).toNumber();
}

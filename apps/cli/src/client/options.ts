import type { Environment } from '#libs/runtime/settings';

export const GATEWAY_URL = [
  '--url <url>',
  'the gateway (default: ITPAY_URL, or else where `itpay serve` listens)',
] as const;

/** Empty counts as unset, as it does in the gateway's settings. */
export function environmentValue(environment: Environment, name: string): string | undefined {
  const value = environment[name]?.trim();
  return value === '' ? undefined : value;
}

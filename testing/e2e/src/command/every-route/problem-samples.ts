import type { Plan } from './schemathesis.js';
import type { SeedData } from './seed-data.js';

export function problems({ other }: SeedData): Plan['samples'] {
  const body = { kind: 'dropped_webhook', remedy: 'dismiss', merchant_id: other.account.id };
  return { repairProblems: [{ body }] };
}

import type { UseQueryResult } from '@tanstack/react-query';
import type { Schemas } from '#libs/sdk/api-types';
import { LIVE_MS, useRead } from '../../api/hooks.js';

export type Summary = Schemas['ProblemSummaryView'];
export type Problem = Schemas['ProblemView'];
export type Kind = Problem['kind'];
export type Remedy = Problem['remedies'][number];

export const PROBLEMS_PATH = '/admin/problems';

export function useSummary(): UseQueryResult<Summary> {
  return useRead<Summary>(`${PROBLEMS_PATH}/summary`, undefined, LIVE_MS);
}

export function problemsOf(
  { merchants }: Summary,
  merchantId: string,
): Schemas['StuckMerchantView'] | undefined {
  return merchants.find(({ merchant_id: id }) => id === merchantId);
}

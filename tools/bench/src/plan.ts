import type { Tools } from '#testing/local-servers';
import type { Figure } from './figures.js';

export const KIB = 1024;
export const MIB = 1024 * KIB;

/** How much work each row does. */
export interface Plan {
  rounds: number;
  /** Whole sales in a round, and before the first. */
  sales: number;
  warmUpSales: number;
  /** The longer of two histories. The shorter has a tenth of it. */
  earlierSales: number;
  /** The larger of two key pools. */
  poolKeys: number;
  /** Another release to compare with: the folder of its built checkout or installed package. */
  against?: string;
  fileBytes: number;
  webhooks: number;
  fulfilments: number;
  /** How long a steady load or an idle period lasts. */
  seconds: number;
  /** V8 gives memory back in the first half minute of an idle period, which takes CPU. */
  settleSeconds: number;
  /** The larger of the two logs. The smaller has a tenth of it. */
  storedEvents: number;
}

export const FULL: Plan = {
  rounds: 3,
  sales: 300,
  warmUpSales: 1000,
  earlierSales: 20_000,
  poolKeys: 1_000_000,
  fileBytes: 1024 * MIB,
  webhooks: 20_000,
  fulfilments: 3000,
  seconds: 5,
  settleSeconds: 40,
  storedEvents: 1_000_000,
};

/** Shows that every row runs and checks out. Its figures mean nothing. */
export const SMOKE: Plan = {
  rounds: 1,
  sales: 20,
  warmUpSales: 20,
  earlierSales: 200,
  poolKeys: 5000,
  fileBytes: 16 * MIB,
  webhooks: 100,
  fulfilments: 40,
  seconds: 1,
  settleSeconds: 0,
  storedEvents: 3000,
};

export interface Row {
  tools: Tools;
  /** `folder` is the row's own, and is removed after it. Rejects if any result is wrong. */
  measure(plan: Plan, folder: string): Promise<Figure[]>;
}

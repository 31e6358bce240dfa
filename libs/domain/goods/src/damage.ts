import type { DamageKind } from '#libs/contracts';
import { Refusal } from '#libs/kernel';

/** Each completes "The stored file …". */
export const DAMAGE_WORDING: Record<DamageKind, string> = {
  changed: 'has changed',
  short: 'is cut short',
  long: 'is longer than it was',
  missing: 'is missing',
};

/** Storage has answered, and not with what was stored. An outage is `Unavailable` instead. */
export class DamagedGoods extends Refusal {
  constructor(readonly problem: DamageKind) {
    super(
      'goods_unavailable',
      'The file is damaged in storage, and the seller has been told. Your link is not used up; try it again later.',
    );
  }
}

/** Resolves with what the check found wrong, if anything. */
export async function damageFoundBy(check: Promise<unknown>): Promise<DamageKind | undefined> {
  try {
    await check;
    return undefined;
  } catch (error) {
    if (error instanceof DamagedGoods) return error.problem;
    throw error;
  }
}

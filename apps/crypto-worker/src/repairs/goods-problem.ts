import type { GoodsSummary } from '#libs/contracts';
import { DAMAGE_WORDING } from '#libs/domain/goods';
import type { Problem } from '#libs/domain/problems';
import type { Scope } from '#libs/kernel';

/** It names the blob, since that is what the operator restores from a backup. */
export function goodsProblem(
  { merchantId, livemode }: Scope,
  { copy, damage, deletedAt, takedown, upload }: GoodsSummary,
): Problem | undefined {
  if (!copy || !damage || damage.dismissedAt || deletedAt || takedown) return undefined;
  return {
    kind: 'damaged_goods',
    merchantId,
    livemode,
    objectId: copy.blobKey,
    subject: upload?.filename,
    reason: `The stored file ${DAMAGE_WORDING[damage.problem]}.`,
    since: damage.foundAt,
  };
}

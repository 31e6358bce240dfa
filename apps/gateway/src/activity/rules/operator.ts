import { type EventOf, RECORDED_ACTIONS, type Remedy } from '#libs/contracts';
import { amountOf, type Facts, listed, type Rules } from './rule.js';

function withReason({ reason }: { reason?: string }): Facts {
  return { details: { reason } };
}

function withRemedy(wanted: Remedy): (event: EventOf<'RepairRequested'>) => Facts | false {
  return ({ remedy, kind, problemIds }) =>
    remedy === wanted && {
      objectId: problemIds.length === 1 ? problemIds[0] : kind,
      details: { count: problemIds.length },
    };
}

/** What only an operator does, and what `ActionRecorder` has recorded of anybody. */
export const OPERATOR_RULES = {
  MerchantCreated: listed('merchant.created'),
  MerchantTermsChanged: listed('merchant.terms_changed', ({ fundsHeldBy, overrides }) => ({
    details: {
      funds_held_by: fundsHeldBy,
      overrides: overrides && {
        fee_percent: overrides.feePercent,
        deliveries_per_minute: overrides.deliveriesPerMinute,
        storage_bytes: overrides.storageBytes,
      },
    },
  })),
  MerchantSuspended: listed('merchant.suspended', withReason),
  MerchantResumed: listed('merchant.resumed', withReason),
  MerchantClosed: listed('merchant.closed', withReason),
  ManifestTakenDown: listed('service.taken_down', withReason),
  ManifestRestored: listed('service.restored'),
  GoodsTakenDown: listed('goods.taken_down', withReason),
  GoodsRestored: listed('goods.restored'),
  RemittanceRecorded: listed('merchant.remittance_recorded', amountOf),
  FxRatesPublished: listed('rates.set'),
  ParkedEventRetryRequested: listed('parked_event.retried', ({ id }) => ({ objectId: id })),
  RepairRequested: [
    listed('problem.retried', withRemedy('retry')),
    listed('problem.handed_over', withRemedy('hand_over')),
    listed('problem.dismissed', withRemedy('dismiss')),
  ],
  OperatorTokenIssued: listed('token.created', ({ tokenId, scopes }) => ({
    objectId: tokenId,
    details: { permissions: scopes },
  })),
  OperatorTokenRevoked: listed('token.revoked', ({ tokenId }) => ({ objectId: tokenId })),
  OperatorSignedIn: listed('operator.signed_in'),
  OperatorSignedOut: listed('operator.signed_out'),
  OperatorSessionsEnded: listed('operator.sessions_ended', ({ operatorId }) => ({
    objectId: operatorId,
  })),
  MasterKeyAdopted: listed('master_key.adopted', ({ keyId }) => ({ objectId: keyId })),
  SigningKeyRotated: listed('signing_key.rotated'),
  MigrationFinished: listed('installation.migrated'),

  ActionRecorded: RECORDED_ACTIONS.map((action) =>
    listed(
      action,
      (event: EventOf<'ActionRecorded'>) => event.action === action && { objectId: event.objectId },
    ),
  ),
} satisfies Partial<Rules>;

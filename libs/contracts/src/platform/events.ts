import * as platform from '../generated/itpay/events/v1/platform_pb.js';
import * as storage from '../generated/itpay/events/v1/storage_pb.js';
import * as repair from '../generated/itpay/events/v1/repair_pb.js';

export const PLATFORM_CATEGORIES = {
  action: [platform.ActionRecordedSchema],
  idempotency: [platform.IdempotencyKeyReservedSchema],
  migration: [platform.MigrationStartedSchema, platform.MigrationFinishedSchema],
  parked: [
    platform.EventParkedSchema,
    platform.ParkedEventRetryRequestedSchema,
    platform.ParkedEventHandledSchema,
    repair.ProblemDismissedSchema,
  ],
  storage: [storage.StorageReservedSchema, storage.StorageReleasedSchema],
};

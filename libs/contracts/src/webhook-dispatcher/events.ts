import * as call from '../generated/itpay/events/v1/call_pb.js';
import * as endpoint from '../generated/itpay/events/v1/endpoint_pb.js';
import * as repair from '../generated/itpay/events/v1/repair_pb.js';

/** Sent only when the merchant asks for it, so no endpoint subscribes to it. */
export const TEST_WEBHOOK_TYPE = 'webhook.test';

export const WEBHOOK_DISPATCHER_CATEGORIES = {
  call: [
    call.CallQueuedSchema,
    call.CallAttemptFailedSchema,
    call.CallSucceededSchema,
    call.CallDroppedSchema,
    call.CallCancelledSchema,
    call.CallHeldSchema,
    call.CallReleasedSchema,
    call.CallResendRequestedSchema,
    call.CallResentSchema,
    repair.ProblemDismissedSchema,
  ],
  route: [call.WebhookRoutedSchema],
  broadcast: [call.BroadcastRequestedSchema, call.BroadcastQueuedSchema],
  replay: [call.WebhookReplayRequestedSchema],
  endpoints: [
    endpoint.WebhookEndpointCreatedSchema,
    endpoint.WebhookEndpointUpdatedSchema,
    endpoint.WebhookEndpointSecretRotatedSchema,
    endpoint.WebhookEndpointDeletedSchema,
    endpoint.WebhookEndpointPausedSchema,
    endpoint.WebhookEndpointResumedSchema,
    endpoint.WebhookBacklogReleasedSchema,
  ],
  ping: [endpoint.WebhookTestRequestedSchema],
};

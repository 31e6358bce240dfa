import shared from '@eventstore/db-client/generated/shared_pb.js';
import messages from '@eventstore/db-client/generated/streams_pb.js';
import type { handleUnaryCall } from '@grpc/grpc-js';
import { notModelled, refusalOf, streamDeleted } from './refusals.js';
import { streamNameOf } from './responses.js';
import type { State } from './state.js';
import { isTombstoned } from './stream-metadata.js';

type Request = messages.DeleteReq | messages.TombstoneReq;

/** Serves a soft delete or a tombstone. Both answers have the same form. */
export function serveDeletion(
  { log, writer, commits, nodes }: State,
  kind: 'softDelete' | 'tombstone',
): handleUnaryCall<Request, messages.DeleteResp | messages.TombstoneResp> {
  const Response = kind === 'tombstone' ? messages.TombstoneResp : messages.DeleteResp;
  return (call, answer) => {
    try {
      nodes.requireLeader(call.getPeer());
      const options = call.request.getOptions();
      const name = streamNameOf(options?.getStreamIdentifier());
      if (!options?.hasAny()) throw notModelled('deletion at an expected revision');
      if (isTombstoned(log.stream(name))) throw streamDeleted(name);
      if (log.stream(name).length === 0) throw notModelled('deletion of an absent stream');
      writer[kind](name);
      commits.commit(() => answer(null, new Response().setNoPosition(new shared.Empty())));
    } catch (error) {
      answer(refusalOf(error));
    }
  };
}

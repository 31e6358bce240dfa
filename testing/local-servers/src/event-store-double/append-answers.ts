import codes from '@eventstore/db-client/generated/code_pb.js';
import shared from '@eventstore/db-client/generated/shared_pb.js';
import statuses from '@eventstore/db-client/generated/status_pb.js';
import messages from '@eventstore/db-client/generated/streams_pb.js';
import wellKnown from 'google-protobuf/google/protobuf/any_pb.js';
import type { Expected, Outcome } from './writer.js';

const { BatchAppendResp } = messages;
const { Code } = codes;

export function answerTo(expected: Expected, outcome: Outcome): messages.BatchAppendResp {
  if (outcome.result === 'conflict') return conflict(expected, outcome.revision);
  if (outcome.result === 'tombstoned') {
    return failure(Code.NOT_FOUND, 'StreamDeleted', new shared.StreamDeleted());
  }
  const success = new BatchAppendResp.Success();
  if (outcome.revision < 0) success.setNoStream(new shared.Empty());
  else success.setCurrentRevision(String(outcome.revision));
  if (!outcome.last) {
    success.setNoPosition(new shared.Empty());
  } else {
    const offset = String(outcome.last.position);
    success.setPosition(
      new shared.AllStreamPosition().setCommitPosition(offset).setPreparePosition(offset),
    );
  }
  return new BatchAppendResp().setSuccess(success);
}

export function tooLarge(limit: number): messages.BatchAppendResp {
  const details = new shared.MaximumAppendSizeExceeded().setMaxappendsize(limit);
  return failure(Code.INVALID_ARGUMENT, 'MaximumAppendSizeExceeded', details);
}

/** The server gives the reason in words, and leaves the code at zero. */
export function notHandled(reason: string): messages.BatchAppendResp {
  return new BatchAppendResp().setError(new statuses.Status().setMessage(reason));
}

export function timedOut(): messages.BatchAppendResp {
  return failure(Code.DEADLINE_EXCEEDED, 'Timeout', new shared.Timeout());
}

export function badRequest(problem: string): messages.BatchAppendResp {
  return failure(Code.INVALID_ARGUMENT, 'BadRequest', new shared.BadRequest().setMessage(problem));
}

function conflict(expected: Expected, revision: number): messages.BatchAppendResp {
  const empty = new shared.Empty();
  const details = new shared.WrongExpectedVersion();
  if (revision < 0) details.setCurrentNoStream(empty);
  else details.setCurrentStreamRevision(String(revision));
  if (expected === 'any') details.setExpectedAny(empty);
  else if (expected === 'stream_exists') details.setExpectedStreamExists(empty);
  else if (expected < 0) details.setExpectedNoStream(empty);
  else details.setExpectedStreamPosition(String(expected));
  return failure(Code.ALREADY_EXISTS, 'WrongExpectedVersion', details);
}

function failure(
  code: codes.Code,
  name: string,
  details: { serializeBinary(): Uint8Array },
): messages.BatchAppendResp {
  const packed = new wellKnown.Any();
  packed.pack(details.serializeBinary(), `event_store.client.${name}`);
  const status = new statuses.Status().setCode(code).setMessage(name).setDetails(packed);
  return new BatchAppendResp().setError(status);
}

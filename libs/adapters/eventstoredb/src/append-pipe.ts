import { convertToCommandError } from '@eventstore/db-client';
import shared from '@eventstore/db-client/generated/shared_pb.js';
import type { StreamsClient } from '@eventstore/db-client/generated/streams_grpc_pb.js';
import type {
  BatchAppendReq,
  BatchAppendResp,
} from '@eventstore/db-client/generated/streams_pb.js';
import { tooLarge } from './append-request.js';
import { CallFailed, STATUS } from './failures.js';

/** The revision of the append's last event, if the stream was where it was expected. */
export type AppendOutcome = number | 'conflict' | 'deleted';

/**
 * One connection's appends, which share a long-lived call. `appendToStream` is unsafe in both of
 * its ways. Batched, appends wait with no timeout in one process-wide map, which any broken
 * connection empties; a later answer then throws. Unbatched, each event is a message and the end of
 * the messages commits them; a call that times out ends its messages, so half of it may be stored.
 */
export class AppendPipe {
  private readonly waiting = new Map<string, PromiseWithResolvers<BatchAppendResp>>();
  private failure: Error | undefined;
  private answers = 0;
  /** Nothing has come back for the whole of an append's time, however well the connection is. */
  private isSilent = false;

  constructor(private readonly call: ReturnType<StreamsClient['batchAppend']>) {
    call
      .on('data', (response: BatchAppendResp) => {
        this.answers += 1;
        this.waiting.get(response.getCorrelationId()?.getString() ?? '')?.resolve(response);
      })
      .on('error', (error) => this.fail(convertToCommandError(error)))
      .on('end', () => this.fail(new CallFailed(STATUS.unavailable, 'The server ended the call')));
  }

  get isBroken(): boolean {
    return this.failure !== undefined || this.isSilent;
  }

  async append(request: BatchAppendReq, timeoutMs: number): Promise<AppendOutcome> {
    if (this.failure) throw this.failure;
    const id = request.getCorrelationId()?.getString() ?? '';
    const answer = Promise.withResolvers<BatchAppendResp>();
    const { answers } = this;
    const timer = setTimeout(() => {
      this.isSilent ||= answers === this.answers;
      answer.reject(new CallFailed(STATUS.deadlineExceeded, 'An append was not answered in time'));
    }, timeoutMs);
    this.waiting.set(id, answer);
    try {
      this.call.write(request);
      return outcomeOf(request, await answer.promise);
    } finally {
      clearTimeout(timer);
      this.waiting.delete(id);
      if (this.isSilent && this.waiting.size === 0) this.close();
    }
  }

  close(): void {
    this.call.cancel();
  }

  private fail(error: Error): void {
    this.failure ??= error;
    for (const { reject } of this.waiting.values()) reject(this.failure);
  }
}

function outcomeOf(request: BatchAppendReq, response: BatchAppendResp): AppendOutcome {
  const success = response.getSuccess();
  if (success) return success.hasNoStream() ? -1 : Number(success.getCurrentRevision());

  const error = response.getError();
  const details = error?.getDetails();
  switch (details?.getTypeName()) {
    case 'event_store.client.WrongExpectedVersion':
      return 'conflict';
    case 'event_store.client.StreamDeleted':
      return 'deleted';
    case 'event_store.client.MaximumAppendSizeExceeded': {
      const limit = shared.MaximumAppendSizeExceeded.deserializeBinary(details.getValue_asU8());
      throw tooLarge(request, `the server's MaxAppendSize is ${limit.getMaxappendsize()}`);
    }
    case 'event_store.client.MaximumAppendEventSizeExceeded':
      throw tooLarge(request, "an event is over the server's MaxAppendEventSize");
    default:
      // A server that is busy or not ready says so in words, and leaves the code at zero.
      throw new CallFailed(error?.getCode() ?? 0, `An append failed: ${error?.getMessage() ?? ''}`);
  }
}

import {
  BACKWARDS,
  END,
  type Position as LogPosition,
  type RecordedEvent,
  type ResolvedEvent,
  StreamDeletedError,
  type StreamingRead,
  StreamNotFoundError,
} from '@eventstore/db-client';
import shared from '@eventstore/db-client/generated/shared_pb.js';
import messages from '@eventstore/db-client/generated/streams_pb.js';
import { LOG_START, type Position } from '#libs/event-store';
import type { CallOptions, Client } from './client.js';
import { isSystemType } from './namespace.js';
import { positionOf } from './positions.js';

/** How many events the server examines in one step of a filtered read. */
export const SEARCH_WINDOW = 1024;

/** Each page has a deadline of its own, so a stream of any length can be read. */
export const PAGE_EVENTS = 500;

export async function readPage(
  client: Client,
  options: CallOptions,
  streamId: string,
  fromRevision: bigint,
): Promise<RecordedEvent[] | 'absent' | 'tombstoned'> {
  try {
    return await gather(
      client.readStream(streamId, { ...options, fromRevision, maxCount: PAGE_EVENTS }),
    );
  } catch (error) {
    if (error instanceof StreamNotFoundError) return 'absent';
    if (error instanceof StreamDeletedError) return 'tombstoned';
    throw error;
  }
}

/** The position of the server's last event, whoever wrote it. */
export async function readLogEnd(client: Client, options: CallOptions): Promise<Position> {
  const [last] = await gather(
    client.readAll({ ...options, direction: BACKWARDS, fromPosition: END, maxCount: 1 }),
  );
  return last?.position ? positionOf(last.position) : LOG_START;
}

/** The position of the last ordinary event in the streams whose names have that prefix. */
export async function readHead(
  client: Client,
  options: CallOptions,
  prefix: string,
): Promise<Position> {
  const giveUpAt = performance.now() + options.deadline;
  let before: LogPosition | undefined;
  for (;;) {
    const deadline = Math.max(1, giveUpAt - performance.now());
    const responses = await client.readRaw(lastEventRequest(prefix, before), {
      ...options,
      deadline,
    });
    const event = responses
      .find((response) => response.hasEvent())
      ?.getEvent()
      ?.getEvent();
    if (!event) return LOG_START;
    before = {
      commit: BigInt(event.getCommitPosition()),
      prepare: BigInt(event.getPreparePosition()),
    };
    if (!isSystemType(event.getMetadataMap().get('type') ?? '')) return positionOf(before);
  }
}

function lastEventRequest(prefix: string, before: LogPosition | undefined): messages.ReadReq {
  const { Options } = messages.ReadReq;
  const all = new Options.AllOptions();
  if (before) {
    all.setPosition(
      new Options.Position()
        .setCommitPosition(String(before.commit))
        .setPreparePosition(String(before.prepare)),
    );
  } else {
    all.setEnd(new shared.Empty());
  }
  const filter = new Options.FilterOptions()
    .setStreamIdentifier(new Options.FilterOptions.Expression().setPrefixList([prefix]))
    .setMax(SEARCH_WINDOW);
  return new messages.ReadReq().setOptions(
    new Options()
      .setAll(all)
      .setReadDirection(Options.ReadDirection.BACKWARDS)
      .setCount('1')
      .setFilter(filter)
      .setUuidOption(new Options.UUIDOption().setString(new shared.Empty())),
  );
}

/** Listens rather than iterates: the client can emit an error after an iterator has let go. */
function gather(read: StreamingRead<ResolvedEvent>): Promise<RecordedEvent[]> {
  return new Promise((resolve, reject) => {
    const events: RecordedEvent[] = [];
    read
      .on('data', ({ event }) => event && events.push(event))
      .on('error', reject)
      .on('end', () => resolve(events));
  });
}

import { convertToCommandError, type EndPoint, EventStoreDBClient } from '@eventstore/db-client';
import gossipStubs from '@eventstore/db-client/generated/gossip_grpc_pb.js';
import type { MemberInfo } from '@eventstore/db-client/generated/gossip_pb.js';
import shared from '@eventstore/db-client/generated/shared_pb.js';
import stubs from '@eventstore/db-client/generated/streams_grpc_pb.js';
import type {
  BatchAppendReq,
  ReadReq,
  ReadResp,
} from '@eventstore/db-client/generated/streams_pb.js';
import { connectivityState } from '@grpc/grpc-js';
import { type AppendOutcome, AppendPipe } from './append-pipe.js';
import { PrivateChannel } from './channel.js';
import type { ConnectionSettings } from './connection-string.js';

export interface CallOptions {
  requiresLeader: true;
  /** In milliseconds from now. */
  deadline: number;
}

/** The official client, bound to one node for life and changed where its habits would hurt. */
export class Client extends EventStoreDBClient {
  private readonly channel: PrivateChannel;
  private pipe: AppendPipe | undefined;

  /** Nothing is dialled until the first call. */
  constructor(settings: ConnectionSettings, endpoint: EndPoint) {
    const { connectionName } = settings.channel;
    super({ endpoint, connectionName }, settings.security, settings.credentials);
    this.channel = new PrivateChannel(settings, endpoint);
    this.getChannel = () => Promise.resolve(this.channel);

    // The built-in reconnection closes the channel under calls that are about to start, and then
    // rejects promises that nobody holds, which ends the process. `Leader` replaces clients instead.
    this.handleError = () => Promise.resolve();

    // Reads would ignore the deadline they are given.
    const { callArguments } = this;
    this.callArguments = (options, forced) =>
      callArguments(options, options.deadline === undefined ? forced : undefined);
  }

  /** For a client that is connected. gRPC would dial again unasked, to a node in any state. */
  onDisconnect(listener: () => void): void {
    this.channel.watchConnectivityState(connectivityState.READY, Infinity, listener);
  }

  /** The cluster as this node sees it. */
  gossip(): Promise<MemberInfo[]> {
    return this.execute(gossipStubs.GossipClient, 'gossip', (gossip) => {
      const { promise, resolve, reject } = Promise.withResolvers<MemberInfo[]>();
      gossip.read(new shared.Empty(), ...this.callArguments({}), (error, cluster) => {
        if (error) reject(error);
        else resolve(cluster.getMembersList());
      });
      return promise;
    });
  }

  append(
    request: BatchAppendReq,
    { requiresLeader, deadline }: CallOptions,
  ): Promise<AppendOutcome> {
    return this.execute(stubs.StreamsClient, 'append', (streams) => {
      if (!this.pipe || this.pipe.isBroken) {
        const endless = this.callArguments({ requiresLeader }, { deadline: Infinity });
        this.pipe = new AppendPipe(streams.batchAppend(...endless));
      }
      return this.pipe.append(request, deadline);
    });
  }

  /**
   * For a filtered read of the whole log, which the server offers and `readAll` does not. The call
   * is cancelled once that many events have come.
   */
  readRaw(request: ReadReq, options: CallOptions, enough: number): Promise<ReadResp.ReadEvent[]> {
    return this.execute(stubs.StreamsClient, 'readRaw', (streams) => {
      const { promise, resolve, reject } = Promise.withResolvers<ReadResp.ReadEvent[]>();
      const events: ReadResp.ReadEvent[] = [];
      const call = streams.read(request, ...this.callArguments(options));
      call
        .on('data', (response: ReadResp) => {
          const event = response.getEvent();
          if (!event || events.push(event) !== enough) return;
          resolve([...events]);
          call.cancel();
        })
        .on('error', (error) => reject(convertToCommandError(error)))
        .on('end', () => resolve(events));
      return promise;
    });
  }

  /** Fails the calls in flight. `dispose` would leave the channel open. */
  closeChannel(): void {
    this.pipe?.close();
    this.channel.close();
  }
}

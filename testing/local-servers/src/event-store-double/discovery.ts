import { randomUUID } from 'node:crypto';
import gossipStubs from '@eventstore/db-client/generated/gossip_grpc_pb.js';
import gossip from '@eventstore/db-client/generated/gossip_pb.js';
import featureStubs from '@eventstore/db-client/generated/serverfeatures_grpc_pb.js';
import features from '@eventstore/db-client/generated/serverfeatures_pb.js';
import shared from '@eventstore/db-client/generated/shared_pb.js';
import type { handleUnaryCall, Server } from '@grpc/grpc-js';
import { HOST, type Nodes } from './nodes.js';

/** The last long-term version with the 1 MiB limit on appends. */
const VERSION = '24.10.0';

/** Only what is modelled is announced. */
const METHODS = [
  ['event_store.client.streams.streams', 'read'],
  ['event_store.client.streams.streams', 'batchappend'],
  ['event_store.client.streams.streams', 'delete'],
  ['event_store.client.streams.streams', 'tombstone'],
  ['event_store.client.gossip.gossip', 'read'],
  ['event_store.client.server_features.serverfeatures', 'getsupportedmethods'],
] as const;

const { VNodeState } = gossip.MemberInfo;
const STATES = {
  leader: VNodeState.LEADER,
  'pre-leader': VNodeState.PRELEADER,
  follower: VNodeState.FOLLOWER,
  // Gossip keeps a dead node's last state.
  dead: VNodeState.LEADER,
};

/** Tells clients what the server can do, and who leads. */
export function addDiscovery(server: Server, nodes: Nodes): void {
  const methods = METHODS.map(([service, method]) =>
    new features.SupportedMethod().setServiceName(service).setMethodName(method),
  );
  server.addService(featureStubs.ServerFeaturesService, {
    getSupportedMethods: answering(() =>
      new features.SupportedMethods().setEventStoreServerVersion(VERSION).setMethodsList(methods),
    ),
  });

  const ids = nodes.ports.map((port) => ({ port, id: randomUUID() }));
  const members = (): gossip.MemberInfo[] =>
    ids.map(({ port, id }) =>
      new gossip.MemberInfo()
        .setInstanceId(new shared.UUID().setString(id))
        .setState(STATES[nodes.stateOf(port)])
        .setIsAlive(nodes.stateOf(port) !== 'dead')
        .setHttpEndPoint(new gossip.EndPoint().setAddress(HOST).setPort(port)),
    );
  server.addService(gossipStubs.GossipService, {
    read: answering(() => new gossip.ClusterInfo().setMembersList(members())),
  });
}

function answering<Response>(response: () => Response): handleUnaryCall<unknown, Response> {
  return (_, answer) => answer(null, response());
}

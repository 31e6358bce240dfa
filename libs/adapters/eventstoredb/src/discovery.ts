import type { EndPoint } from '@eventstore/db-client';
import gossip, { type MemberInfo } from '@eventstore/db-client/generated/gossip_pb.js';
import { status } from '@grpc/grpc-js';
import { type Logger, pause, withTimeout } from '#libs/kernel';
import { addressOf } from './channel.js';
import { Client } from './client.js';
import type { ConnectionSettings } from './connection-string.js';
import { CallFailed, isRefusedGossip, NoNodeFound } from './failures.js';

const { LEADER, PRELEADER } = gossip.MemberInfo.VNodeState;
export const GOSSIP_MS = 1500;
const PRE_LEADER_POLL_MS = 100;
const PRE_LEADER_POLLS = 20;

/** The cluster's members, or `undefined` from a node that answers but will not name them. */
export function askGossip(client: Client): Promise<MemberInfo[] | undefined> {
  const members = client.gossip().catch((error: unknown) => {
    if (!isRefusedGossip(error)) throw error;
    return undefined;
  });
  const silence = (): Error => new CallFailed(status.UNAVAILABLE, `No answer in ${GOSSIP_MS} ms`);
  return withTimeout(members, GOSSIP_MS, silence);
}

/** Finds the node to call. The official client's discovery hides why it failed. */
export class Discovery {
  /** The other nodes that gossip has named, for when those in the URL are gone. */
  private peers: EndPoint[] = [];

  constructor(
    private readonly settings: ConnectionSettings,
    private readonly logger: Logger,
  ) {}

  /**
   * A host that is named without `+discover` is called at that very address, which may be the only
   * one that reaches it. If it is a follower, its first answer names the leader, as `redirect`.
   */
  async connect(redirect: EndPoint | undefined): Promise<Client> {
    const { hosts, discover } = this.settings;
    const failures = new Map<string, unknown>();
    const attempt = (node: EndPoint): Promise<Contact> =>
      this.contact(node).catch((error: unknown) => {
        failures.set(addressOf(node), error);
        throw error;
      });

    try {
      const named = redirect ?? (discover ? undefined : hosts[0]);
      const direct = named && (await attempt(named).catch(() => undefined));
      if (direct) return direct.client;

      const known = new Map([...hosts, ...this.peers].map((node) => [addressOf(node), node]));
      const others = [...known.values()].filter((node) => !failures.has(addressOf(node)));
      const leader = await Promise.any(
        others.map(async (node) => {
          const contact = await attempt(node);
          contact.client.closeChannel();
          return contact.leader;
        }),
      );
      return (await attempt(leader)).client;
    } catch {
      throw new NoNodeFound(failures);
    }
  }

  /** A node that has just been elected answers reads before its index has caught up, so it waits. */
  private async contact(node: EndPoint): Promise<Contact> {
    const client = new Client(this.settings, node);
    try {
      for (let polls = 1; ; polls++) {
        const members = await askGossip(client);
        if (!members) return { client, leader: node };
        this.rememberPeers(members);
        const inState = (state: MemberInfo.VNodeState): MemberInfo | undefined =>
          members.find((member) => member.getIsAlive() && member.getState() === state);
        const [leader, elected] = [inState(LEADER), inState(PRELEADER)];
        if (leader && !elected) return { client, leader: endPointOf(leader) };
        if (!elected) throw new Error('It knows of no leader');
        if (polls === PRE_LEADER_POLLS) throw new Error('The new leader is still catching up');
        await pause(PRE_LEADER_POLL_MS);
      }
    } catch (error) {
      client.closeChannel();
      throw error;
    }
  }

  private rememberPeers(members: MemberInfo[]): void {
    // A node on its own often announces an address that means nothing to its clients.
    if (members.length < 2) return;
    if (this.peers.length === 0 && !this.settings.discover) {
      this.logger.warn(
        { nodes: members.map((member) => addressOf(endPointOf(member))) },
        'ITPAY_EVENTSTORE_URL names one node of a cluster. List them all, or no service can start while that one is down',
      );
    }
    this.peers = members.map(endPointOf);
  }
}

interface Contact {
  client: Client;
  leader: EndPoint;
}

function endPointOf(member: MemberInfo): EndPoint {
  const endPoint = member.getHttpEndPoint();
  return { address: endPoint?.getAddress() ?? '', port: endPoint?.getPort() ?? 0 };
}

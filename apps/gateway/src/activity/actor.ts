export const ACTOR_TYPES = ['member', 'key', 'admin', 'token', 'operator', 'command'] as const;

export type ActorType = (typeof ACTOR_TYPES)[number];

export interface Actor {
  type: ActorType;
  /** Of the member, key, token or operator. The other two types are their own ids. */
  id: string;
}

const WITH_ID: Partial<Record<string, ActorType>> = {
  member: 'member',
  session: 'member',
  key: 'key',
  token: 'token',
  operator: 'operator',
};

/** Undefined for a buyer, a stranger and the gateway's own services. */
export function parseActor(actor: string): Actor | undefined {
  if (actor === 'admin') return { type: 'admin', id: 'admin' };
  if (actor === 'operator') return { type: 'command', id: 'command' };
  const [prefix = '', id] = actor.split(':');
  const type = WITH_ID[prefix];
  return type && id ? { type, id } : undefined;
}

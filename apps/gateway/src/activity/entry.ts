import { decodeEvent, type DomainEvent } from '#libs/contracts';
import { derivedId } from '#libs/kernel';
import { categoryOfStream, type StoredEvent } from '#libs/ports';
import { recordedAtOf } from '#libs/runtime/event-sourcing';
import { firstOwnerIdOf } from '../sign-in/team.state.js';
import { type Actor, type ActorType, parseActor } from './actor.js';
import type { ActivityDetailsView } from './details.dto.js';
import { type Owner, ownerOf, type StreamReads } from './owner.js';
import { type Facts, type Rule, rulesFor, UNREADABLE } from './rules/index.js';

/** One thing that one person or key did. */
export interface Entry extends Owner {
  id: string;
  action: string;
  actor: Actor;
  objectType: string;
  objectId?: string;
  details: ActivityDetailsView;
  requestId?: string;
  at: number;
}

/** Kinds of object of which a merchant, or the installation, has just one. */
const WITHOUT_ID = [
  'buyer',
  'clock',
  'installation',
  'operator',
  'rates',
  'shop',
  'signing_key',
  'webhook_secret',
];

/** Undefined if the log leaves the event out. It reads nothing for such an event. */
export async function entryFor(
  stored: StoredEvent,
  store: StreamReads,
): Promise<Entry | undefined> {
  const { actor, correlationId } = stored.metadata;
  const at = recordedAtOf(stored);
  if (typeof actor !== 'string' || at === undefined) return undefined;
  const by = parseActor(actor);
  const found = match(stored, by?.type);
  if (!found) return undefined;
  const { action, facts } = found;
  const owner = await ownerOf(stored, store);
  const { merchantId = '' } = owner;
  // Before there were members, every session and password was the first owner's.
  const firstOwner = (): string => firstOwnerIdOf(merchantId);
  const objectType = action.slice(0, action.indexOf('.'));
  const impliedId = (): string | undefined => {
    if (objectType === 'merchant') return owner.merchantId;
    if (objectType === 'member') return firstOwner();
    return WITHOUT_ID.includes(objectType) ? undefined : lastPartOf(stored.stream);
  };
  return {
    ...owner,
    id: derivedId('act', { eventId: stored.id }),
    action,
    actor: by && !actor.startsWith('session:') ? by : { type: 'member', id: firstOwner() },
    objectType,
    objectId: facts.objectId ?? impliedId(),
    details: facts.details ?? {},
    // Outside a request, an event inherits the id of its stream's last one.
    requestId:
      actor !== 'operator' && typeof correlationId === 'string' && correlationId !== ''
        ? correlationId
        : undefined,
    at,
  };
}

function match(
  stored: StoredEvent,
  by: ActorType | undefined,
): { action: string; facts: Facts } | undefined {
  const counts = ({ isSignIn, isTrade }: Rule): boolean =>
    by ? !(isTrade && by === 'key') : isSignIn === true && stored.metadata.actor === 'anonymous';
  const rules = rulesFor(stored.type).filter(counts);
  if (rules.length === 0) return undefined;
  let event: DomainEvent;
  try {
    event = decodeEvent(stored);
  } catch {
    return by && { action: UNREADABLE, facts: { objectId: stored.stream } };
  }
  for (const { action, factsOf } of rules) {
    const facts = factsOf(event);
    if (facts) return { action, facts };
  }
  return undefined;
}

function lastPartOf(stream: string): string | undefined {
  return stream
    .slice(categoryOfStream(stream).length + 1)
    .split('.')
    .at(-1);
}

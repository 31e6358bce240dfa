import {
  BadCredentials,
  type Channel,
  type ChannelDefinition,
  channelIdOf,
  ChannelRefusal,
  type CredentialProblem,
  type Credentials,
  OutcomeUnknown,
} from '#libs/channels';
import { type JsonObject, newId, Refusal } from '#libs/kernel';

interface CheckedCredentials {
  credentials: Credentials;
  identity: string;
  mode: string;
}

/** Reports every problem at once. No message quotes a credential. */
export function checkCredentials(
  definition: ChannelDefinition,
  given: JsonObject,
  now: number,
): CheckedCredentials {
  const names = definition.credentialFields.map(({ name }) => name);
  const problems: CredentialProblem[] = [];
  const credentials: Credentials = {};
  for (const [name, value] of Object.entries(given)) {
    if (!names.includes(name)) {
      problems.push({
        field: name.slice(0, 40).toWellFormed(),
        problem: `is not a known field. Expected ${names.join(', ')}`,
      });
    } else if (typeof value === 'string' || Number.isSafeInteger(value)) {
      const text = (value as string | number).toString().trim();
      if (text !== '') credentials[name] = text;
    } else if (value !== null) {
      problems.push({ field: name, problem: 'must be a string' });
    }
  }
  try {
    const inspected = definition.inspect(credentials, now);
    if (problems.length === 0) return { credentials, ...inspected };
  } catch (error) {
    if (!(error instanceof BadCredentials)) throw error;
    problems.push(...error.problems);
  }
  const named = problems.slice(0, 20);
  const fields = named.map(({ field }) => `credentials.${field}`);
  throw new Refusal('invalid_credentials', new BadCredentials(named).message, {
    field: fields[0] ?? null,
    fields,
  });
}

/** Tests the credentials by querying a made-up order. Resolves with the failure, if there is one. */
export async function tryAtChannel(
  channel: Channel,
  { currency }: ChannelDefinition,
  now: number,
): Promise<ChannelRefusal | OutcomeUnknown | undefined> {
  try {
    const id = channelIdOf(newId('pi'));
    await channel.query({
      id,
      amount: { value: 100, currency },
      description: id,
      createdAt: now,
      expiresAt: now,
    });
    return undefined;
  } catch (error) {
    if (error instanceof OutcomeUnknown || error instanceof ChannelRefusal) return error;
    throw error;
  }
}

export function turnedDown(
  { title }: ChannelDefinition,
  { code, message }: ChannelRefusal,
): Refusal {
  return new Refusal('invalid_credentials', `${title} turned the credentials down: ${message}`, {
    field: 'credentials',
    channel_code: code,
  });
}

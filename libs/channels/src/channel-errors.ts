import { OutboundError, type OutboundResponse, readWhole } from '#libs/runtime/outbound';

const MAX_REPLY_BYTES = 1024 * 1024;

// The messages of these errors are shown to the merchant, so they hold no credential.

/** The channel said no, and did nothing. `code` is the channel's own. */
export class ChannelRefusal extends Error {
  override readonly name = 'ChannelRefusal';

  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

/** A refusal of the account's credentials or permissions, whatever the order. */
export class AccessRefused extends ChannelRefusal {}

/** The channel may or may not have done it. */
export class OutcomeUnknown extends Error {
  override readonly name = 'OutcomeUnknown';
}

export class BadNotice extends Error {
  override readonly name = 'BadNotice';
}

export interface CredentialProblem {
  field: string;
  /** Completes "credentials.<field> …", such as "is required". */
  problem: string;
}

export class BadCredentials extends Error {
  override readonly name = 'BadCredentials';

  constructor(readonly problems: CredentialProblem[]) {
    super(problems.map(({ field, problem }) => `credentials.${field} ${problem}.`).join(' '));
  }
}

export function unknownIfBroken(error: unknown): unknown {
  return error instanceof OutboundError ? new OutcomeUnknown(error.message) : error;
}

/** The reply's bytes exactly as sent, since signatures are over those. */
export async function readReply(response: OutboundResponse): Promise<Buffer> {
  const reply = await readWhole(response, MAX_REPLY_BYTES).catch((error: unknown) => {
    throw unknownIfBroken(error);
  });
  if (!reply) throw new OutcomeUnknown("The channel's reply is above 1 MiB.");
  return reply;
}

/** Also if the refusal leaves an earlier call's outcome unknown. */
export function isAccessRefused(error: unknown): boolean {
  return (
    error instanceof AccessRefused ||
    (error instanceof OutcomeUnknown && isAccessRefused(error.cause))
  );
}

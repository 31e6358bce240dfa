import { useRef } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { type ApiError, newIdempotencyKey } from '#libs/web';
import type { Client } from '../api/client.js';
import { readAll, useAccount } from '../api/hooks.js';
import { FieldError, isOutcomeUnknown, messageOf } from '../ui/errors.js';
import { WORDS } from './editor-wording.js';

type View = Schemas['ServiceView'];
type Terms = Schemas['SaveServiceRequest'];

interface Attempt {
  terms: Terms;
  key: string;
  /** Set once the gateway has answered. */
  id?: string;
}

/** The API takes a known name as an update, which here would overwrite another service. */
async function assertNameIsFree(api: Client, name = ''): Promise<void> {
  const others = await readAll<View>(api, '/services');
  const other = others.find((one) => one.name.normalize() === name.normalize());
  if (!other) return;
  throw new FieldError(
    'name',
    other.status === 'draft' ? WORDS.draftHasName : WORDS.serviceHasName,
  );
}

/** Makes one service however often it is called, whichever replies are lost. Resolves with its id. */
export function useServiceCreation(): (terms: Terms, isDraft: boolean) => Promise<string> {
  const { api } = useAccount();
  const first = useRef<Attempt>(undefined);

  async function register(attempt: Attempt): Promise<string> {
    try {
      attempt.id = (await api.send<View>('POST', '/services', attempt.terms, attempt.key)).id;
      first.current = attempt;
      return attempt.id;
    } catch (error) {
      if (isOutcomeUnknown(error)) {
        first.current = attempt;
        throw new Error(WORDS.maybeSaved(messageOf(error as Error)), { cause: error });
      }
      // Only a refusal of the terms shows that an unanswered try made nothing either.
      if ((error as ApiError).status === 400) first.current = undefined;
      throw error;
    }
  }

  async function save(terms: Terms): Promise<string> {
    const earlier = first.current;
    if (!earlier) {
      await assertNameIsFree(api, terms.name);
      return register({ terms, key: newIdempotencyKey() });
    }
    const id = earlier.id ?? (await register(earlier));
    // The form may have been changed since.
    await api.send('POST', '/services', { ...terms, id });
    return id;
  }

  return async (terms, isDraft) => {
    const id = await save(terms);
    if (isDraft) return id;
    await api.send('PATCH', `/services/${id}/activate`).catch((error: unknown) => {
      throw new Error(WORDS.maybeDraft(messageOf(error as Error)), { cause: error });
    });
    return id;
  };
}

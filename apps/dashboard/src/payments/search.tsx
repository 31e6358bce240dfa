import type { ReactNode } from 'react';
import { Redirect } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { type List, useRead } from '../api/hooks.js';
import { useParam } from '../ui/address.js';
import { Page } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { LIST as WORDS } from './wording.js';

/** It replaces itself in the history, so that Back does not run into it again. */
export function Search(): ReactNode {
  const [q] = useParam('q');
  const query = useRead<List<Schemas['PaymentView']>>('/payment-intents', { q, limit: 2 });
  const list = `/payments?${new URLSearchParams({ q }).toString()}`;
  return (
    <Page title={WORDS.search}>
      <Loaded query={query}>
        {({ data: [first, second] }) =>
          !query.isFetching && (
            <Redirect to={first && !second ? `/payments/${first.id}` : list} replace />
          )
        }
      </Loaded>
    </Page>
  );
}

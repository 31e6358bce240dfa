import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useRead } from '../api/hooks.js';
import { Card } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { TermsFacts } from './terms-facts.js';
import { UsageCard, UsageMeter } from './usage.js';
import { WORDS } from './wording.js';

const USAGE = '/merchant/usage';

export function OwnTerms(): ReactNode {
  const query = useRead<Schemas['MerchantView']>('/merchant');
  return (
    <>
      <Card title={WORDS.terms}>
        <div className="stack">
          <Loaded query={query}>{(merchant) => <TermsFacts of={merchant} />}</Loaded>
          <p className="soft">{WORDS.setByOperator}</p>
        </div>
      </Card>
      <UsageCard path={USAGE} advice={WORDS.makeRoom} />
    </>
  );
}

/** For a page on which things are deleted. Without a quota there is nothing to watch. */
export function OwnQuota(): ReactNode {
  const storage = useRead<Schemas['UsageView']>(USAGE).data?.storage;
  if (!storage || storage.limit_bytes === null) return null;
  return (
    <Card title={WORDS.storage}>
      <UsageMeter of={storage} advice={WORDS.makeRoom} />
    </Card>
  );
}

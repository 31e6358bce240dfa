import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount, useRead } from '../api/hooks.js';
import { FormButton } from '../ui/actions.js';
import { Card } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { WORDS } from './wording.js';

const PATH = '/members/policy';

export function Policy(): ReactNode {
  return (
    <Loaded query={useRead<Schemas['MemberPolicyView']>(PATH)}>
      {({ totp_required: isRequired }) => (
        <Card
          title={WORDS.twoStep}
          actions={
            <>
              <Change to isHidden={isRequired} />
              <Change to={false} isHidden={!isRequired} />
            </>
          }
        >
          <p>{isRequired ? WORDS.isRequired : WORDS.isOptional}</p>
        </Card>
      )}
    </Loaded>
  );
}

function Change({ to, isHidden }: { to: boolean; isHidden: boolean }): ReactNode {
  const { api, recheck } = useAccount();
  const label = to ? WORDS.require : WORDS.makeOptional;
  return (
    <FormButton
      label={label}
      title={label}
      isHidden={isHidden}
      submit={() => api.send('PATCH', PATH, { totp_required: to }).then(recheck)}
    >
      <p>{to ? WORDS.requireWarning : WORDS.optionalWarning}</p>
    </FormButton>
  );
}

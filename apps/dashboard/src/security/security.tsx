import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount, useRead } from '../api/hooks.js';
import { nameOf } from '../team/member-table.js';
import { reworded } from '../team/refusal-wording.js';
import { ROLE_NAMES } from '../team/wording.js';
import { ActionButton, FormButton } from '../ui/actions.js';
import type { FormValues } from '../ui/form.js';
import { Card, Page } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { Time } from '../ui/values.js';
import { CurrentPasswordField, NewPasswordField } from './fields.js';
import { TwoStep } from './two-step.js';
import { WORDS } from './wording.js';

type View = Schemas['SecurityView'];

export function Security(): ReactNode {
  const member = useRead<Schemas['SessionView']>('/dashboard/session').data?.member;
  return (
    <Page title={WORDS.title}>
      {member && (
        <p className="soft">{WORDS.signedInAs(nameOf(member), ROLE_NAMES[member.role])}</p>
      )}
      <Loaded query={useRead<View>('/dashboard/security')}>
        {(security) => (
          <>
            <Password {...security} />
            <TwoStep {...security} />
            <Sessions {...security} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Password({ has_password }: View): ReactNode {
  const { api } = useAccount();
  const label = has_password ? WORDS.changePassword : WORDS.setPassword;
  const change = ({ text }: FormValues): Promise<unknown> =>
    api
      .send('POST', '/dashboard/security/password', {
        current_password: text('current_password', true),
        password: text('password', true),
      })
      .catch(reworded);
  const actions = (
    <FormButton
      label={label}
      title={label}
      submit={change}
      ifReplyLost={WORDS.passwordMayHaveChanged}
      then={() => <p>{WORDS.passwordChanged}</p>}
    >
      {has_password && <CurrentPasswordField />}
      <NewPasswordField />
    </FormButton>
  );
  return (
    <Card title={WORDS.password} actions={actions}>
      <p>{has_password ? WORDS.hasPassword : WORDS.noPassword}</p>
    </Card>
  );
}

function Sessions({ sessions }: View): ReactNode {
  const { api } = useAccount();
  const actions = (
    <ActionButton
      isHidden={sessions.length < 2}
      run={() => api.send('DELETE', '/dashboard/security/sessions')}
    >
      {WORDS.endOthers}
    </ActionButton>
  );
  return (
    <Card title={WORDS.sessions} actions={actions}>
      <Table
        rows={sessions}
        columns={{
          [WORDS.session]: ({ current }) => (current ? WORDS.thisOne : WORDS.another),
          [WORDS.started]: ({ started_at }) => <Time at={started_at} />,
          [WORDS.ends]: ({ expires_at }) => <Time at={expires_at} />,
        }}
      />
    </Card>
  );
}

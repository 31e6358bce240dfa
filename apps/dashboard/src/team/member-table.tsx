import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useCaller } from '../api/hooks.js';
import { FormButton } from '../ui/actions.js';
import { PagedTable } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Badge, Time } from '../ui/values.js';
import { ROLE_NAMES, WORDS } from './wording.js';

export type Member = Schemas['MemberView'];

export function nameOf({ name, email }: Member): string {
  return email ?? name ?? WORDS.firstOwner;
}

interface Props {
  path: string;
  ownId?: string;
  actions?: (member: Member) => ReactNode;
}

/** In the dashboard and in the operator's console. */
export function MemberTable({ path, ownId, actions }: Props): ReactNode {
  return (
    <PagedTable<Member>
      path={path}
      limit={100}
      empty={null}
      columns={{
        [TERMS.name]: (member) => (
          <span className="member">
            <bdi>{member.name ?? nameOf(member)}</bdi> {member.id === ownId && WORDS.you}
            {member.name && <small className="line">{member.email}</small>}
          </span>
        ),
        [WORDS.role]: ({ role }) => ROLE_NAMES[role],
        [TERMS.status]: ({ status }) => status !== 'removed' && <Badge status={status} />,
        [WORDS.twoStep]: ({ totp_enabled }) => (totp_enabled ? WORDS.on : WORDS.off),
        [WORDS.lastSignIn]: ({ last_sign_in_at: at }) => (at ? <Time at={at} /> : WORDS.never),
        ...(actions && {
          Actions: (member: Member) => <div className="row">{actions(member)}</div>,
        }),
      }}
    />
  );
}

export function ResetTotp({ path, member }: { path: string; member: Member }): ReactNode {
  const { api } = useCaller();
  return (
    <FormButton
      whileSuspended
      label={WORDS.resetTwoStep}
      look="small"
      title={WORDS.resetTitle(nameOf(member))}
      isDestructive
      isHidden={!member.totp_enabled}
      submit={() => api.send('DELETE', `${path}/${member.id}/totp`)}
    >
      <p>{WORDS.resetWarning}</p>
    </FormButton>
  );
}

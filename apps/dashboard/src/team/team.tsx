import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { grants, type Role, ROLE_PERMISSIONS, ROLES } from '#libs/permissions';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount, useCan } from '../api/hooks.js';
import { ConfirmButton, FormButton, ShownOnce } from '../ui/actions.js';
import { Field, Select } from '../ui/fields.js';
import type { FormValues } from '../ui/form.js';
import { LANGUAGE } from '../ui/language.js';
import { Card, Facts, Page } from '../ui/page.js';
import { Notice } from '../ui/states.js';
import { type Member, MemberTable, nameOf, ResetTotp } from './member-table.js';
import { Policy } from './policy.js';
import { reworded } from './refusal-wording.js';
import { ROLE_NAMES, ROLE_POWERS, WORDS } from './wording.js';

type Invitation = Schemas['InvitationView'];

function showInvitation({ email = '', mailed, invitation_url }: Invitation): ReactNode {
  return (
    <>
      <Notice tone={mailed ? 'good' : 'warn'}>
        {mailed ? WORDS.mailed(email) : WORDS.notMailed(email)}
      </Notice>
      <ShownOnce label={WORDS.aLink} secret={invitation_url} />
    </>
  );
}

export function Team(): ReactNode {
  const { api, memberId } = useAccount();
  const canChange = useCan('members:write');
  function invite({ text, key }: FormValues): Promise<Invitation> {
    const request = {
      email: text('email'),
      role: text('role'),
      name: text('name'),
      locale: LANGUAGE,
    };
    return api.send<Invitation>('POST', '/members', request, key).catch(reworded);
  }
  const actions = (
    <FormButton
      label={WORDS.invite}
      look="primary"
      title={WORDS.invite}
      submitLabel={WORDS.sendInvitation}
      submit={invite}
      then={showInvitation}
    >
      <Field label={WORDS.email} name="email" type="email" autoComplete="off" required />
      <Field label={WORDS.name} name="name" maxLength={100} autoComplete="off" />
      <RoleField initial="support" />
    </FormButton>
  );
  return (
    <Page title={WORDS.title} actions={actions}>
      <Card>
        <MemberTable
          path="/members"
          ownId={memberId}
          actions={canChange ? (member) => <Actions of={member} /> : undefined}
        />
      </Card>
      <Policy />
      <Card title={WORDS.roles}>
        <div className="stack">
          <Facts of={Object.fromEntries(ROLES.map((one) => [ROLE_NAMES[one], ROLE_POWERS[one]]))} />
          <p className="soft">{WORDS.bothModes}</p>
        </div>
      </Card>
    </Page>
  );
}

function RoleField({ initial, ifChanged }: { initial: Role; ifChanged?: ReactNode }): ReactNode {
  const [role, setRole] = useState(initial);
  return (
    <>
      <Select
        label={WORDS.role}
        name="role"
        options={ROLE_NAMES}
        hint={ROLE_POWERS[role]}
        value={role}
        onChange={({ target }) => setRole(target.value as Role)}
      />
      {role !== initial && ifChanged}
    </>
  );
}

function Actions({ of: member }: { of: Member }): ReactNode {
  const { api, memberId, recheck } = useAccount();
  const [path, who] = [`/members/${member.id}`, nameOf(member)];
  const [isOwn, hasJoined] = [member.id === memberId, member.status === 'active'];
  const activity = <Link href={`/activity?actor=${member.id}`}>{WORDS.theirActivity}</Link>;
  const outlasts = hasJoined && !isOwn && <p>{WORDS.outlasts(activity)}</p>;
  async function save({ text }: FormValues): Promise<void> {
    // A tab that is out of date must not put back a role that has been changed since.
    const role = text('role') === member.role ? undefined : text('role');
    await api.send('PATCH', path, { role, name: text('name') }).catch(reworded);
    if (isOwn) recheck();
  }
  return (
    <>
      <FormButton
        label={WORDS.edit}
        look="small"
        title={WORDS.editTitle(who)}
        submitLabel={WORDS.save}
        submit={save}
      >
        <Field label={WORDS.name} name="name" maxLength={100} defaultValue={member.name} />
        <RoleField
          initial={member.role}
          ifChanged={grants(ROLE_PERMISSIONS[member.role], 'api_keys:write') && outlasts}
        />
        {isOwn && <p className="soft">{WORDS.ownRole}</p>}
      </FormButton>
      <FormButton
        label={WORDS.resend}
        look="small"
        title={WORDS.resendTitle(who)}
        isHidden={hasJoined || member.status === 'not_invited'}
        submit={() => api.send<Invitation>('POST', `${path}/resend`).catch(reworded)}
        then={showInvitation}
      >
        <p>{WORDS.resendWarning}</p>
      </FormButton>
      {!isOwn && <ResetTotp path="/members" member={member} />}
      <ConfirmButton
        whileSuspended
        label={WORDS.remove}
        look="small"
        kind={WORDS.theMember}
        name={who}
        isHidden={isOwn}
        submit={() => api.send('DELETE', path).catch(reworded)}
      >
        <p>{hasJoined ? WORDS.removeWarning : WORDS.withdrawWarning}</p>
        {outlasts}
      </ConfirmButton>
    </>
  );
}

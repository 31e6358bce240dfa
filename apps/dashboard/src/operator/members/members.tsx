import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useCaller } from '../../api/hooks.js';
import { type Member, MemberTable, nameOf, ResetTotp } from '../../team/member-table.js';
import { FormButton, ShownOnce } from '../../ui/actions.js';
import { Card } from '../../ui/page.js';
import type { PanelProps } from '../merchants/panel.js';
import { useScopes } from '../scopes.js';
import { WORDS } from './wording.js';

export function Members({ merchant }: PanelProps): ReactNode {
  const { api } = useCaller();
  const mayLetIn = useScopes()('credentials:write');
  const path = `/admin/merchants/${merchant.id}/members`;
  const actions = (member: Member): ReactNode => (
    <>
      <FormButton
        label={WORDS.signInLink}
        look="small"
        title={WORDS.linkTitle(nameOf(member))}
        submitLabel={WORDS.makeLink}
        submit={() =>
          api.send<Schemas['SignInLinkView']>('POST', `${path}/${member.id}/sign-in-link`)
        }
        then={({ url }) => <ShownOnce label={WORDS.aLink} secret={url} />}
      >
        <p>{WORDS.linkWarning}</p>
      </FormButton>
      <ResetTotp path={path} member={member} />
    </>
  );
  return (
    <Card title={WORDS.title}>
      <MemberTable path={path} actions={mayLetIn ? actions : undefined} />
    </Card>
  );
}

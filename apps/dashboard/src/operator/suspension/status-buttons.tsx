import type { ReactNode } from 'react';
import { useCaller } from '../../api/hooks.js';
import { FormButton } from '../../ui/actions.js';
import { Field } from '../../ui/fields.js';
import { FieldError } from '../../ui/errors.js';
import type { FormValues } from '../../ui/form.js';
import type { PanelProps } from '../merchants/panel.js';
import { WORDS } from './wording.js';

function useChange(id: string, action: string): (filled: FormValues) => Promise<unknown> {
  const { api } = useCaller();
  return ({ text }) =>
    api.send('POST', `/admin/merchants/${id}/${action}`, { reason: text('reason') });
}

function ReasonField({ value }: { value?: string | null }): ReactNode {
  return (
    <Field label={WORDS.reason} hint={WORDS.reasonHint} name="reason" defaultValue={value ?? ''} />
  );
}

export function SuspendButtons({ merchant }: PanelProps): ReactNode {
  const { id, name, status, status_reason: reason } = merchant;
  const [suspend, resume] = [useChange(id, 'suspend'), useChange(id, 'resume')];
  return (
    <>
      <FormButton
        isDestructive
        isHidden={status !== 'active'}
        label={WORDS.suspend}
        title={WORDS.askSuspend(name)}
        submit={suspend}
      >
        <p>{WORDS.aboutSuspend}</p>
        <ReasonField />
      </FormButton>
      <FormButton
        isHidden={status !== 'suspended'}
        look="primary"
        label={WORDS.resume}
        title={WORDS.askResume(name)}
        submit={resume}
      >
        <p>{WORDS.aboutResume}</p>
      </FormButton>
      <FormButton
        isHidden={status !== 'suspended'}
        label={WORDS.changeReason}
        title={WORDS.changeReason}
        submit={suspend}
      >
        <ReasonField value={reason} />
      </FormButton>
    </>
  );
}

export function CloseAccountButton({ merchant: { id, name, status } }: PanelProps): ReactNode {
  const close = useChange(id, 'close');
  async function confirm(filled: FormValues): Promise<unknown> {
    if (filled.text('id') !== id) throw new FieldError('id', WORDS.wrongId);
    return close(filled);
  }
  return (
    <FormButton
      isDestructive
      isHidden={status === 'closed'}
      label={WORDS.close}
      title={WORDS.askClose(name)}
      submit={confirm}
    >
      <p>{WORDS.aboutClose}</p>
      <ReasonField />
      <Field label={WORDS.typeId} hint={id} name="id" autoComplete="off" />
    </FormButton>
  );
}

import { type ReactNode, useState } from 'react';
import { useLocation } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { ApiError } from '#libs/web';
import { useAccount } from '../api/hooks.js';
import { FormButton } from '../ui/actions.js';
import { CloseButton, Dialog } from '../ui/dialog.js';
import { FieldError } from '../ui/errors.js';
import { Field, Select } from '../ui/fields.js';
import { Form, type FormValues } from '../ui/form.js';
import { CHANNEL_LABELS } from '../ui/formats.js';
import { TERMS } from '../ui/terms.js';
import { channelName } from '../ui/values.js';
import { BillTotals } from './bill-totals.js';
import { WORDS } from './wording.js';

export type Bill = Schemas['BillView'];

export const BILLS = '/reconciliation/bills';

interface Addition {
  /** Says what would take the present bill's place. */
  warning: string;
  send: (ifExists: 'replace' | 'refuse') => Promise<Bill>;
}

/** Fetches or uploads a bill, and asks first if that would replace one. */
export function AddBill(): ReactNode {
  const { api, mode } = useAccount();
  const [, navigate] = useLocation();
  const [share, setShare] = useState<number>();
  const [question, setQuestion] = useState<Addition & { present: Bill }>();
  const show = ({ id }: Bill): void => navigate(`${BILLS}/${id}`);

  async function add(addition: Addition): Promise<void> {
    try {
      show(await addition.send('refuse'));
    } catch (error) {
      if (!(error instanceof ApiError) || error.code !== 'bill_exists') throw error;
      const present = await api.get<Bill>(`${BILLS}/${String(error.details.bill_id)}`);
      setQuestion({ ...addition, present });
    }
  }
  function fetchDay({ text }: FormValues): Promise<void> {
    const day = { channel: text('channel'), date: text('date') };
    return add({
      warning: WORDS.replacedByFetch,
      send: (if_exists) => api.send('POST', `${BILLS}/fetch`, { ...day, if_exists }),
    });
  }
  function upload({ text, file }: FormValues): Promise<void> {
    const bill = file('bill');
    if (!bill) throw new FieldError('bill', WORDS.chooseFile);
    const day = { channel: text('channel'), date: text('date') };
    return add({
      warning: WORDS.replacedByFile(bill.name),
      send: (if_exists) =>
        api
          .upload<Bill>(BILLS, { ...day, if_exists }, bill, { onProgress: setShare })
          .finally(() => setShare(undefined)),
    });
  }

  const progress = share !== undefined && <progress aria-label={WORDS.upload} value={share} />;
  return (
    <>
      <FormButton
        label={WORDS.fetchDay}
        submitLabel={WORDS.fetch}
        title={WORDS.fetchTitle}
        isHidden={mode === 'test'}
        submit={fetchDay}
      >
        <Select label={TERMS.channel} name="channel" options={CHANNEL_LABELS} />
        <Field label={WORDS.day} name="date" type="date" required />
      </FormButton>
      <FormButton
        label={WORDS.uploadBill}
        submitLabel={WORDS.upload}
        title={WORDS.uploadTitle}
        submit={upload}
      >
        <Select label={TERMS.channel} name="channel" options={CHANNEL_LABELS} />
        <Field label={WORDS.file} hint={WORDS.fileHint} name="bill" type="file" required />
        <Field label={WORDS.optionalDay} hint={WORDS.optionalDayHint} name="date" type="date" />
        {progress}
      </FormButton>
      {question && (
        <Dialog
          title={WORDS.replaceTitle(channelName(question.present.channel), question.present.date)}
          onClose={() => setQuestion(undefined)}
        >
          <Form
            submit={() => question.send('replace').then(show)}
            submitLabel={WORDS.replace}
            isDestructive
            extra={<CloseButton>{WORDS.keep}</CloseButton>}
          >
            <p>{question.warning}</p>
            <BillTotals bill={question.present} />
            {progress}
          </Form>
        </Dialog>
      )}
    </>
  );
}

import { type ReactNode, useState } from 'react';
import { useLocation } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { ApiError, CHANNEL_NAMES } from '#libs/web';
import { useAccount } from '../api/hooks.js';
import { FormButton } from '../ui/actions.js';
import { CloseButton, Dialog } from '../ui/dialog.js';
import { FieldError } from '../ui/errors.js';
import { Field, Select } from '../ui/fields.js';
import { Form, type FormValues } from '../ui/form.js';
import { channelName } from '../ui/values.js';
import { BillTotals } from './bill-totals.js';

export type Bill = Schemas['BillView'];

export const BILLS = '/reconciliation/bills';

interface Addition {
  /** Where the new bill comes from, in words. */
  source: string;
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
      source: "the channel's bill of that day",
      send: (if_exists) => api.send('POST', `${BILLS}/fetch`, { ...day, if_exists }),
    });
  }
  function upload({ text, file }: FormValues): Promise<void> {
    const bill = file('bill');
    if (!bill) throw new FieldError('bill', 'Choose the file of the bill.');
    const day = { channel: text('channel'), date: text('date') };
    return add({
      source: `the file “${bill.name}”`,
      send: (if_exists) =>
        api
          .upload<Bill>(BILLS, { ...day, if_exists }, bill, { onProgress: setShare })
          .finally(() => setShare(undefined)),
    });
  }

  const progress = share !== undefined && <progress aria-label="Upload" value={share} />;
  return (
    <>
      <FormButton
        label="Fetch a day"
        submitLabel="Fetch"
        title="Fetch a bill from the channel"
        isHidden={mode === 'test'}
        submit={fetchDay}
      >
        <Select label="Channel" name="channel" options={CHANNEL_NAMES} />
        <Field label="Day" name="date" type="date" required />
      </FormButton>
      <FormButton
        label="Upload a bill"
        submitLabel="Upload"
        title="Upload a channel's bill"
        submit={upload}
      >
        <Select label="Channel" name="channel" options={CHANNEL_NAMES} />
        <Field
          label="File"
          hint="As the channel serves it, or saved as CSV or .xlsx."
          name="bill"
          type="file"
          required
        />
        <Field
          label="Day (optional)"
          hint="Needed only if the file does not show it."
          name="date"
          type="date"
        />
        {progress}
      </FormButton>
      {question && (
        <Dialog
          title={`Replace the ${channelName(question.present.channel)} bill of ${question.present.date}?`}
          onClose={() => setQuestion(undefined)}
        >
          <Form
            submit={() => question.send('replace').then(show)}
            submitLabel="Replace"
            isDestructive
            extra={<CloseButton>Keep it</CloseButton>}
          >
            <p>
              You already have this bill. It cannot be brought back once {question.source} takes its
              place.
            </p>
            <BillTotals bill={question.present} />
            {progress}
          </Form>
        </Dialog>
      )}
    </>
  );
}

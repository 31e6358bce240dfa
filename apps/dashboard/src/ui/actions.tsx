import { type ReactNode, useState } from 'react';
import type { Permission } from '#libs/permissions';
import { useAction } from '../api/hooks.js';
import { Button } from './button.js';
import { CloseButton, Dialog } from './dialog.js';
import { isOutcomeUnknown } from './errors.js';
import { type FormValues, Form, type FormProps } from './form.js';
import { ChangesNeed, useCanChange, useStatusRefusal } from './permissions.js';
import { Problem } from './states.js';
import { Copyable } from './values.js';
import { WORDS } from './wording.js';

/** Does one thing at once. */
export function ActionButton({
  run,
  look,
  needs,
  whileSuspended,
  isHidden,
  children,
}: {
  run: () => Promise<unknown>;
  look?: string;
  /** Without this permission, by default its section's, there is no button. */
  needs?: Permission;
  whileSuspended?: FormProps['whileSuspended'];
  /** Hides the button, but not the reason why it has failed. */
  isHidden?: boolean;
  children: ReactNode;
}): ReactNode {
  const action = useAction(run);
  const isShown = useCanChange(needs) && !isHidden;
  const refusal = useStatusRefusal(needs, whileSuspended);
  return (
    <>
      {isShown && (
        <Button
          className={look}
          title={refusal}
          disabled={action.isPending || Boolean(refusal)}
          onClick={() => action.mutate()}
        >
          {children}
        </Button>
      )}
      {action.error && (
        <Dialog title={WORDS.failed} onClose={action.reset}>
          <div className="stack">
            <Problem error={action.error} />
            {isOutcomeUnknown(action.error) && <p>{WORDS.mayHaveWorked}</p>}
            <div className="row buttons">
              <CloseButton>{WORDS.close}</CloseButton>
            </div>
          </div>
        </Dialog>
      )}
    </>
  );
}

interface FormButtonProps<Result> extends Omit<FormProps, 'submit' | 'submitLabel' | 'extra'> {
  label: string;
  title: string;
  submitLabel?: string;
  /** For the button that closes the dialog. */
  closeLabel?: string;
  look?: string;
  /** Without this permission, by default its section's, there is no button. */
  needs?: Permission;
  /** Hides the button, but not a dialog that it has opened. */
  isHidden?: boolean;
  submit: (filled: FormValues) => Promise<Result>;
  /** What the dialog shows afterwards, in place of closing. */
  then?: (result: Result) => ReactNode;
}

/** Opens a form in a dialog. */
export function FormButton<Result>({
  label,
  title,
  submitLabel = label,
  closeLabel = WORDS.cancel,
  look,
  needs,
  isHidden,
  submit,
  then,
  ...form
}: FormButtonProps<Result>): ReactNode {
  const [step, setStep] = useState<'closed' | 'asking' | { result: Result }>('closed');
  const isShown = useCanChange(needs) && !isHidden;
  const refusal = useStatusRefusal(needs, form.whileSuspended);
  const send = async (filled: FormValues): Promise<void> => {
    const result = await submit(filled);
    setStep(then ? { result } : 'closed');
  };
  return (
    <>
      {isShown && (
        <Button
          className={look}
          aria-haspopup="dialog"
          title={refusal}
          disabled={Boolean(refusal)}
          onClick={() => setStep('asking')}
        >
          {label}
        </Button>
      )}
      {step !== 'closed' && (
        <Dialog title={title} onClose={() => setStep('closed')}>
          {step === 'asking' ? (
            <ChangesNeed value={needs}>
              <Form
                {...form}
                submit={send}
                submitLabel={submitLabel}
                extra={<CloseButton>{closeLabel}</CloseButton>}
              />
            </ChangesNeed>
          ) : (
            <div className="stack">
              {then?.(step.result)}
              <div className="row buttons">
                <CloseButton>{WORDS.done}</CloseButton>
              </div>
            </div>
          )}
        </Dialog>
      )}
    </>
  );
}

interface ConfirmButtonProps<Result> extends Omit<FormButtonProps<Result>, 'title'> {
  /** Stands between the label and the name: “Revoke *the key* …?”. */
  kind: string;
  /** What the merchant knows the thing by. */
  name: string;
}

/** Asks before what cannot be undone, and names the thing that it is done to. */
export function ConfirmButton<Result>({
  kind,
  name,
  ...form
}: ConfirmButtonProps<Result>): ReactNode {
  return <FormButton isDestructive {...form} title={WORDS.confirm(form.label, kind, name)} />;
}

export function ShownOnce({ label, secret }: { label: string; secret: string }): ReactNode {
  return (
    <>
      <p>{WORDS.shownOnce(label)}</p>
      <Copyable text={secret} label={label} />
    </>
  );
}

import { type ReactNode, useId, useState } from 'react';
import { createPortal } from 'react-dom';
import { useAction } from '../api/hooks.js';
import { type FormValues, Form, type FormProps } from './form.js';
import { Problem } from './states.js';
import { Copyable } from './values.js';

function Dialog({
  title,
  onClose,
  children,
}: {
  title: string;
  onClose: () => void;
  children: ReactNode;
}): ReactNode {
  const id = useId();
  return createPortal(
    <dialog
      aria-labelledby={id}
      onClose={onClose}
      ref={(dialog) => {
        if (dialog && !dialog.open) dialog.showModal();
      }}
    >
      <h2 id={id}>{title}</h2>
      {children}
    </dialog>,
    document.body,
  );
}

/** Closing it as the browser does gives the focus back to the button that opened it. */
function CloseButton({ children }: { children: ReactNode }): ReactNode {
  return (
    <button type="button" onClick={({ currentTarget }) => currentTarget.closest('dialog')?.close()}>
      {children}
    </button>
  );
}

/** Does one thing at once. */
export function ActionButton({
  run,
  look,
  children,
}: {
  run: () => Promise<unknown>;
  look?: string;
  children: ReactNode;
}): ReactNode {
  const action = useAction(run);
  return (
    <>
      <button
        type="button"
        className={look}
        disabled={action.isPending}
        onClick={() => action.mutate()}
      >
        {children}
      </button>
      {action.error && (
        <Dialog title="That did not work" onClose={action.reset}>
          <div className="stack">
            <Problem error={action.error} />
            <div className="row buttons">
              <CloseButton>Close</CloseButton>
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
  look?: string;
  /** Hides the button, but not a dialog that it has opened. */
  isHidden?: boolean;
  submit: (filled: FormValues) => Promise<Result>;
  /** What the dialog shows afterwards, in place of closing. */
  then?: (result: Result) => ReactNode;
}

/** Asks first. */
export function FormButton<Result>({
  label,
  title,
  submitLabel = label,
  look,
  isHidden,
  submit,
  then,
  ...form
}: FormButtonProps<Result>): ReactNode {
  const [step, setStep] = useState<'closed' | 'asking' | { result: Result }>('closed');
  const send = async (filled: FormValues): Promise<void> => {
    const result = await submit(filled);
    setStep(then ? { result } : 'closed');
  };
  return (
    <>
      {!isHidden && (
        <button type="button" className={look} onClick={() => setStep('asking')}>
          {label}
        </button>
      )}
      {step !== 'closed' && (
        <Dialog title={title} onClose={() => setStep('closed')}>
          {step === 'asking' ? (
            <Form
              {...form}
              submit={send}
              submitLabel={submitLabel}
              extra={<CloseButton>Cancel</CloseButton>}
            />
          ) : (
            <div className="stack">
              {then?.(step.result)}
              <div className="row buttons">
                <CloseButton>Done</CloseButton>
              </div>
            </div>
          )}
        </Dialog>
      )}
    </>
  );
}

export function ShownOnce({ label, secret }: { label: string; secret: string }): ReactNode {
  return (
    <>
      <p>Copy this {label} now. It is not shown again.</p>
      <Copyable text={secret} label={label} />
    </>
  );
}

import type { ReactNode } from 'react';
import { Button } from './button.js';
import { takeFocus } from './focus.js';

interface QuestionProps {
  backLabel: string;
  confirmLabel: string;
  isDestructive?: boolean;
  isBusy?: boolean;
  onBack: () => void;
  onConfirm: () => void;
  children: ReactNode;
}

/** Takes the place of the button that asks it. */
export function Question(props: QuestionProps): ReactNode {
  const { backLabel, confirmLabel, isDestructive, isBusy, onBack, onConfirm, children } = props;
  return (
    <div className="question" ref={takeFocus} tabIndex={-1}>
      {children}
      <div className="pair">
        <Button className="secondary" onClick={onBack}>
          {backLabel}
        </Button>
        <Button
          className={isDestructive ? 'secondary destructive' : 'primary'}
          isBusy={isBusy}
          // The second click of a double click was meant for the button that asks.
          onClick={({ detail }) => detail < 2 && onConfirm()}
        >
          {confirmLabel}
        </Button>
      </div>
    </div>
  );
}

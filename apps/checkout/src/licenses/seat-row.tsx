import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { Button } from '../ui/button.js';
import { takeFocus } from '../ui/focus.js';
import { useLanguage } from '../ui/language.js';
import { Problem, problemText } from '../ui/outcome.js';
import { Question } from '../ui/question.js';
import { freeSeat, type Seat } from './api.js';
import { useLicenseWords } from './words.js';

interface SeatRowProps {
  licenseKey: string;
  seat: Seat;
  reread: () => Promise<unknown>;
  onFreed: (device: string) => void;
  /** More buttons. */
  children: ReactNode;
}

export function SeatRow({ licenseKey, seat, reread, onFreed, children }: SeatRowProps): ReactNode {
  const { words: common, date } = useLanguage();
  const words = useLicenseWords();
  const [step, setStep] = useState<'shown' | 'asking' | 'kept'>('shown');
  const device = seat.instance ?? words.unnamed;
  const freeing = useMutation({
    mutationFn: () => freeSeat(licenseKey, seat),
    onSuccess: () => {
      onFreed(device);
      return reread();
    },
  });

  if (step === 'asking') {
    return (
      <div className="seat">
        <Question
          isDestructive
          isBusy={freeing.isPending}
          backLabel={words.keep}
          confirmLabel={words.free}
          onBack={() => {
            freeing.reset();
            setStep('kept');
          }}
          onConfirm={() => freeing.mutate()}
        >
          <p>
            <strong>{words.askToFree(device)}</strong>
          </p>
          <p className="hint">{words.freeing}</p>
          {freeing.error && <Problem>{problemText(freeing.error, common)}</Problem>}
        </Question>
      </div>
    );
  }
  return (
    <div className="seat">
      <div className="device">
        <bdi>{device}</bdi>
        <small>{words.since(date(seat.activated_at))}</small>
      </div>
      <Button
        className="small"
        aria-label={words.freeOf(device)}
        ref={step === 'kept' ? takeFocus : undefined}
        onClick={() => setStep('asking')}
      >
        {words.free}
      </Button>
      {children}
    </div>
  );
}

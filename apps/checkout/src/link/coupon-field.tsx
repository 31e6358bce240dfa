import { type ReactNode, type RefObject, useId, useRef, useState } from 'react';
import { Button } from '../ui/button.js';
import { bringIntoView } from '../ui/focus.js';
import { useLanguage } from '../ui/language.js';
import type { Total } from './total.js';

export interface CouponInput {
  text: string;
  /** The code that the total is asked for. */
  applied?: string;
  /** A code is in the field, and the total does not allow for it yet. */
  isWaiting: boolean;
  /** The field has had a code, so it stays even if the service takes none now. */
  isUsed: boolean;
  inputRef: RefObject<HTMLInputElement | null>;
  change: (text: string) => void;
  apply: () => void;
}

export function useCouponInput(initial = ''): CouponInput {
  const [{ text, isApplied }, setState] = useState({ text: initial, isApplied: true });
  const inputRef = useRef<HTMLInputElement>(null);
  // Chinese keyboards type full-width letters and digits.
  const code = text.normalize('NFKC').trim();
  return {
    text,
    applied: (isApplied && code) || undefined,
    isWaiting: !isApplied && code !== '',
    isUsed: text !== '' || !isApplied,
    inputRef,
    change: (typed) => setState({ text: typed, isApplied: false }),
    apply: () => setState({ text, isApplied: code !== '' }),
  };
}

export function CouponField({ input, total }: { input: CouponInput; total: Total }): ReactNode {
  const { words, money } = useLanguage();
  const { text, applied, inputRef, change, apply } = input;
  const id = useId();
  const isAnswered = applied !== undefined && total.isCurrent;
  const problem = isAnswered ? total.couponProblem : undefined;
  const discount = isAnswered ? total.discount : undefined;
  return (
    <div className="entry">
      <label htmlFor={id}>{words.coupon}</label>
      <div className="with-button">
        <input
          id={id}
          ref={inputRef}
          value={text}
          autoComplete="off"
          autoCapitalize="characters"
          autoCorrect="off"
          spellCheck={false}
          enterKeyHint="done"
          aria-invalid={problem !== undefined}
          aria-describedby={`${id}-about`}
          onChange={({ target }) => change(target.value)}
          onKeyDown={(event) => {
            if (event.key !== 'Enter' || event.nativeEvent.isComposing) return;
            event.preventDefault();
            apply();
          }}
        />
        <Button
          className="small"
          // The second click of a double click on "Apply" lands on "Remove".
          onClick={({ detail }) => detail < 2 && (applied ? change('') : apply())}
        >
          {applied ? words.removeCoupon : words.applyCoupon}
        </Button>
      </div>
      <div id={`${id}-about`}>
        {problem && (
          <div className="near-field" ref={bringIntoView}>
            <p role="alert">{words.couponProblems[problem]}</p>
            {problem === 'not_applicable' && total.quantity > 1 && (
              <small>{words.couponForFewer}</small>
            )}
            <small>{words.couponWayOn}</small>
          </div>
        )}
        <p role="status">{discount && words.couponApplied(money(discount.amount))}</p>
      </div>
    </div>
  );
}

import { type ReactNode, useId, useState } from 'react';
import { bringIntoView } from '../ui/focus.js';
import { Icon } from '../ui/icon.js';
import { useLanguage } from '../ui/language.js';
import { Problem } from '../ui/outcome.js';
import { quantityFrom } from './wanted.js';

export interface QuantityInput {
  value: number;
  most: number;
  /** The buyer asked for more than can be had. */
  isLowered: boolean;
  change: (value: number) => void;
}

export function useQuantityInput(most: number, initial = 1): QuantityInput {
  const [{ value, isLowered }, setState] = useState({ value: initial, isLowered: false });
  // For good, so that new stock never raises the total by itself.
  if (value > most) setState({ value: most, isLowered: true });
  return {
    value: Math.min(value, most),
    most,
    isLowered: isLowered && value === most,
    change: (wanted) => setState({ value: wanted, isLowered: false }),
  };
}

export function QuantityField({ input }: { input: QuantityInput }): ReactNode {
  const { words } = useLanguage();
  const { value, most, isLowered, change } = input;
  const id = useId();
  // The field may be empty on the way from one number to another.
  const [isEmpty, setEmpty] = useState(false);

  function type(text: string): void {
    setEmpty(text === '');
    const typed = quantityFrom(text);
    if (typed) change(typed);
  }

  const step = (to: number, label: string, icon: 'minus' | 'plus'): ReactNode => {
    const isPossible = to >= 1 && to <= most;
    return (
      <button
        type="button"
        aria-label={label}
        aria-disabled={!isPossible}
        onClick={() => isPossible && type(String(to))}
      >
        <Icon name={icon} />
      </button>
    );
  };

  return (
    <>
      {most > 1 && (
        <div className="quantity">
          <label htmlFor={id}>{words.quantity}</label>
          {step(value - 1, words.fewer, 'minus')}
          <input
            id={id}
            inputMode="numeric"
            autoComplete="off"
            value={isEmpty ? '' : value}
            onFocus={({ target }) => target.select()}
            onChange={({ target }) => type(target.value)}
            onBlur={() => setEmpty(false)}
            onKeyDown={(event) => {
              // A phone's "Go" key ends the number, and must not buy before its total is seen.
              if (event.key === 'Enter') event.preventDefault();
            }}
          />
          {step(value + 1, words.more, 'plus')}
        </div>
      )}
      {isLowered && (
        <div className="near-field" ref={bringIntoView}>
          <Problem>{words.quantityLowered(most)}</Problem>
        </div>
      )}
    </>
  );
}

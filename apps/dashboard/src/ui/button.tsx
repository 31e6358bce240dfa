import { type ComponentProps, type ReactNode, useSyncExternalStore } from 'react';

/** A touch screen does not always count its taps, so a double tap is told by its speed. */
const DOUBLE_TAP_MS = 350;

const listeners = new Set<() => void>();
let isJustPressed = false;

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

function setJustPressed(value: boolean): void {
  isJustPressed = value;
  for (const listener of listeners) listener();
}

/**
 * Ignores the second half of a double click. All these buttons share the guard, because by then
 * another may be under the pointer: Resume in place of Pause, or the Delete of a dialog.
 */
export function Button({
  type = 'button',
  onClick,
  ...button
}: ComponentProps<'button'>): ReactNode {
  const isBlocked = useSyncExternalStore(subscribe, () => isJustPressed);
  return (
    <button
      {...button}
      type={type}
      aria-disabled={isBlocked || undefined}
      onClick={(event) => {
        const isEnterInForm = type === 'submit' && event.detail === 0;
        if (isEnterInForm) return;
        if (isJustPressed || event.detail > 1) {
          event.preventDefault();
          return;
        }
        setJustPressed(true);
        setTimeout(() => setJustPressed(false), DOUBLE_TAP_MS);
        onClick?.(event);
      }}
    />
  );
}

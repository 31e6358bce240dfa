/** A `ref` for what replaces the button that was pressed, so that the keyboard's focus has a place. */
export function takeFocus(element: HTMLElement | null): void {
  element?.focus();
}

/** A `ref` for a message that may appear a screen away from the button that was pressed. */
export function bringIntoView(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'nearest' });
}

/** A `ref` for what replaces the button that was pressed, so that the keyboard's focus has a place. */
export function takeFocus(element: HTMLElement | null): void {
  element?.focus();
}

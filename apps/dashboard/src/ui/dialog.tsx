import { type ComponentProps, type ReactNode, useId } from 'react';
import { createPortal } from 'react-dom';
import { Button } from './button.js';

export function Dialog({ title, children, ...dialog }: ComponentProps<'dialog'>): ReactNode {
  const id = useId();
  return createPortal(
    <dialog
      {...dialog}
      aria-labelledby={id}
      ref={(element) => {
        if (element && !element.open) element.showModal();
      }}
    >
      <h2 id={id}>{title}</h2>
      {children}
    </dialog>,
    document.body,
  );
}

/** Closing it as the browser does gives the focus back to the button that opened it. */
export function CloseButton({ children }: { children: ReactNode }): ReactNode {
  return (
    <Button onClick={({ currentTarget }) => currentTarget.closest('dialog')?.close()}>
      {children}
    </Button>
  );
}

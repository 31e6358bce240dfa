import { type ComponentProps, type ReactNode, useEffect, useState } from 'react';
import { useLanguage } from './language.js';
import { Icon } from './icon.js';

const COPIED_FOR_MS = 2500;

/** A busy button is not `disabled`, which would throw the keyboard's focus away. */
export function Button(props: ComponentProps<'button'> & { isBusy?: boolean }): ReactNode {
  const { isBusy = false, onClick, children, className = 'primary', ...rest } = props;
  return (
    <button
      type="button"
      className={className}
      aria-disabled={isBusy}
      onClick={isBusy ? undefined : onClick}
      {...rest}
    >
      {isBusy && <Icon name="spinner" />}
      {children}
    </button>
  );
}

/** A page that is not served over HTTPS has no `navigator.clipboard`, and some in-app browsers refuse it. */
async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    const supply = (event: ClipboardEvent): void => {
      event.clipboardData?.setData('text/plain', text);
      event.preventDefault();
    };
    document.addEventListener('copy', supply);
    // oxlint-disable-next-line typescript/no-deprecated -- It has no successor on such pages.
    const isCopied = document.execCommand('copy');
    document.removeEventListener('copy', supply);
    return isCopied;
  }
}

export function CopyButton({
  text,
  label,
  className,
}: {
  text: string;
  label: string;
  className: string;
}): ReactNode {
  const { words } = useLanguage();
  const [result, setResult] = useState<'copied' | 'notCopied'>();
  useEffect(() => {
    if (!result) return undefined;
    const timer = setTimeout(() => setResult(undefined), COPIED_FOR_MS);
    return () => clearTimeout(timer);
  }, [result]);
  return (
    <Button
      className={className}
      aria-live="polite"
      onClick={() =>
        void copy(text).then((isCopied) => setResult(isCopied ? 'copied' : 'notCopied'))
      }
    >
      {result ? words[result] : label}
    </Button>
  );
}

/** Hands the URL to the browser's own downloads, which can resume and need no memory. */
export function save(url: string, filename = ''): void {
  Object.assign(document.createElement('a'), { href: url, download: filename }).click();
}

import { useEffect, useState } from 'react';
import type { Mode } from '../api/client.js';

/** Each tab keeps its mode, also over a reload. A new tab starts in that of the tab last used. */
export function useTabMode(merchantId: string): [Mode, (mode: Mode) => void] {
  const key = `itpay-mode-${merchantId}`;
  const [mode, setMode] = useState<Mode>(() =>
    (sessionStorage.getItem(key) ?? localStorage.getItem(key)) === 'live' ? 'live' : 'test',
  );
  useEffect(() => {
    const offerToNewTabs = (): void => localStorage.setItem(key, mode);
    sessionStorage.setItem(key, mode);
    offerToNewTabs();
    addEventListener('focus', offerToNewTabs);
    return () => removeEventListener('focus', offerToNewTabs);
  }, [key, mode]);
  return [mode, setMode];
}

import { createContext, type ReactNode, useState } from 'react';

/** The private key that has opened a file of this purchase. It is only in the page's memory. */
export const KnownKey = createContext<[key: string, remember: (key: string) => void]>([
  '',
  () => undefined,
]);

export function KnownKeyProvider({ children }: { children: ReactNode }): ReactNode {
  const [key, setKey] = useState('');
  return <KnownKey value={[key, setKey]}>{children}</KnownKey>;
}

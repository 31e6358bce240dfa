import type { ReactNode } from 'react';
import type { Mode } from '../api/client.js';
import { WORDS } from '../shell/wording.js';
import { useParam } from '../ui/address.js';
import { Segments } from '../ui/fields.js';

/** The console has no mode of its own, so a list that has two asks for one. It lives in the address. */
export function useModeFilter(): [mode: Mode, control: ReactNode] {
  const [given, choose] = useParam('mode');
  const mode = given === 'test' ? 'test' : 'live';
  const { live, test } = WORDS.modes;
  return [
    mode,
    <Segments<Mode>
      key="mode"
      label={WORDS.mode}
      value={mode}
      options={{ live, test }}
      onChange={choose}
    />,
  ];
}

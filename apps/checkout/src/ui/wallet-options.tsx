import { type ReactNode, useState } from 'react';
import { CHANNELS } from '#libs/web';
import { Icon } from './icon.js';
import { useLanguage } from './language.js';

/** Until the buyer chooses, the wallet that readers of their language mostly have. */
export function useWalletChoice<Channel extends string>(
  channels: Channel[],
  initial?: string,
): [Channel | undefined, (channel: Channel) => void] {
  const { code } = useLanguage();
  const [wanted, setWanted] = useState(
    initial ?? Object.keys(CHANNELS).find((one) => CHANNELS[one]?.defaultForLanguage === code),
  );
  return [channels.find((one) => one === wanted) ?? channels[0], setWanted];
}

export function WalletOptions<Channel extends string>(props: {
  channels: Channel[];
  chosen: string | undefined;
  onChoose: (channel: Channel) => void;
}): ReactNode {
  const { channels, chosen, onChoose } = props;
  const { wallet } = useLanguage();
  return channels.map((one) => (
    <label key={one} className="option">
      <input type="radio" name="wallet" checked={one === chosen} onChange={() => onChoose(one)} />
      <b>{wallet(one)}</b>
      <Icon name="qr" />
    </label>
  ));
}

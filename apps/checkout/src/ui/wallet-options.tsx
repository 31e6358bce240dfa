import type { ReactNode } from 'react';
import { Icon } from './icon.js';
import { useLanguage } from './language.js';

export function WalletOptions<Channel extends string>(props: {
  channels: Channel[];
  chosen: string;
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

import { useQueryClient } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { type Checkout, chooseChannel, type PaymentCredential } from '../gateway/api.js';
import { walletProblem } from '../link/buy-problems.js';
import { leadsToLink } from '../link/retry.js';
import { Button } from '../ui/button.js';
import { useLanguage } from '../ui/language.js';
import { Outcome, Problem } from '../ui/outcome.js';
import { useSingleTap } from '../ui/single-tap.js';
import { useWalletChoice, WalletOptions } from '../ui/wallet-options.js';

/** For a payment that the seller has made without a wallet. */
export function ChooseWallet(props: {
  credential: PaymentCredential;
  checkout: Checkout;
}): ReactNode {
  const { credential, checkout } = props;
  const language = useLanguage();
  const { words, money } = language;
  const client = useQueryClient();
  const { channels: ways = [] } = checkout;
  const channels = ways.map((way) => way.channel);
  const [channel, choose] = useWalletChoice(channels);
  const { press, isPending, error, variables } = useSingleTap((chosen: string) =>
    // After a failure too: another tab may have chosen, or only the reply been lost.
    chooseChannel(credential, chosen).finally(
      () => void client.invalidateQueries({ queryKey: ['checkout'] }),
    ),
  );
  if (!channel) return <Outcome icon="barred" {...words.noWallet} />;
  const charged = ways.find((way) => way.channel === channel)?.charged;
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        press(channel);
      }}
    >
      <fieldset>
        <legend>
          <h2>{words.howToPay}</h2>
        </legend>
        <WalletOptions channels={channels} chosen={channel} onChoose={choose} />
      </fieldset>
      {charged && <p className="note">{words.willCharge(money(charged))}</p>}
      {error && variables === channel && (
        <Problem>{walletProblem(error, channel, channels, language)}</Problem>
      )}
      <Button type="submit" isBusy={isPending}>
        {words.showCode}
      </Button>
      {!leadsToLink(checkout) && <p className="hint">{words.walletStays}</p>}
    </form>
  );
}

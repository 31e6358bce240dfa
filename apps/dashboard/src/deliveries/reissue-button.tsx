import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { ApiError } from '#libs/web';
import { useAccount } from '../api/hooks.js';
import { ActionButton, ConfirmButton } from '../ui/actions.js';
import { goodsName } from './deliveries.js';
import { linkStateOf } from './link-state.js';
import { WORDS } from './wording.js';

type Delivery = Schemas['DeliveryView'];

interface Props {
  delivery: Delivery;
  onReissued: (id: string) => void;
}

/** One click, unless it would undo a revocation or have the merchant's server deliver again. */
export function ReissueButton({ delivery, onReissued }: Props): ReactNode {
  const { api } = useAccount();

  async function reissue(): Promise<void> {
    const path = `/deliveries/${delivery.id}/reissue`;
    const id = await api.send<Delivery>('POST', path).then(({ id }) => id, successorIn);
    onReissued(id);
  }
  const isCallback = delivery.type === 'callback';
  const isRevoked = delivery.status === 'revoked';
  const asks = isCallback || isRevoked;
  // Both stay mounted, or a refusal in a stale tab would vanish as the page is read again.
  return (
    <>
      <ActionButton
        whileSuspended
        look={linkStateOf(delivery) === 'open' ? undefined : 'primary'}
        isHidden={!delivery.can_reissue || asks}
        run={reissue}
      >
        {WORDS.reissue}
      </ActionButton>
      <ConfirmButton
        whileSuspended
        label={WORDS.reissue}
        kind={WORDS.theDelivery}
        name={goodsName(delivery)}
        isDestructive={false}
        isHidden={!delivery.can_reissue || !asks}
        submit={reissue}
      >
        {isRevoked && <p>{WORDS.wasRevoked}</p>}
        {isCallback && <p>{WORDS.askedAgain}</p>}
      </ConfirmButton>
    </>
  );
}

/** Another tab, the buyer, or a click whose reply was lost has made the new delivery already. */
function successorIn(error: unknown): string {
  const id = error instanceof ApiError && error.details.reissued_as;
  if (typeof id === 'string') return id;
  throw error;
}

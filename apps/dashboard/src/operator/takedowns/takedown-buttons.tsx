import type { ReactNode } from 'react';
import { useCaller } from '../../api/hooks.js';
import { ConfirmButton } from '../../ui/actions.js';
import { TextArea } from '../../ui/fields.js';
import { TERMS } from '../../ui/terms.js';
import { WORDS } from './wording.js';

interface Props {
  of: 'service' | 'goods';
  name: string;
  /** Of the thing, in the API. */
  path: string;
  isTakenDown: boolean;
}

export function TakedownButtons({ of, name, path, isTakenDown }: Props): ReactNode {
  const { api } = useCaller();
  const words = WORDS[of];
  const shared = { kind: words.kind, name, look: 'small', needs: 'merchants:write' } as const;
  return (
    <>
      <ConfirmButton
        {...shared}
        label={WORDS.takeDown}
        isHidden={isTakenDown}
        submit={({ text }) => api.send('POST', `${path}/take-down`, { reason: text('reason') })}
      >
        <p>{words.takeDown}</p>
        <TextArea
          label={TERMS.reason}
          hint={WORDS.reasonHint}
          name="reason"
          maxLength={1000}
          required
        />
      </ConfirmButton>
      <ConfirmButton
        {...shared}
        label={WORDS.restore}
        isDestructive={false}
        isHidden={!isTakenDown}
        submit={() => api.send('POST', `${path}/restore`)}
      >
        <p>{words.restore}</p>
      </ConfirmButton>
    </>
  );
}

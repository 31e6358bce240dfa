import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useCaller } from '../../api/hooks.js';
import { ActionButton, FormButton } from '../../ui/actions.js';
import { Notice } from '../../ui/states.js';
import { useScopes } from '../scopes.js';
import { PROBLEMS_PATH, type Remedy } from './summary.js';
import { WORDS } from './wording.js';

export type Outcome = Schemas['RepairView'] & { remedy: Remedy };

interface Props {
  target: Omit<Schemas['RepairRequest'], 'remedy'>;
  /** What the question calls it. */
  name: string;
  remedies: Remedy[];
  /** A mended problem's row leaves with its buttons, so the outcome is shown elsewhere. */
  onDone: (outcome: Outcome) => void;
}

export function RemedyButtons({ target, name, remedies, onDone }: Props): ReactNode {
  const { api } = useCaller();
  if (!useScopes()('repairs:write')) return null;
  const apply = async (remedy: Remedy): Promise<void> => {
    const body = { ...target, remedy };
    const reply = await api.send<Schemas['RepairView']>('POST', `${PROBLEMS_PATH}/repair`, body);
    onDone({ ...reply, remedy });
  };
  const look = target.id ? 'small' : undefined;
  const buttons = remedies.map((remedy) => {
    const label = target.id ? WORDS[remedy] : WORDS[`${remedy}All`];
    return remedy === 'retry' ? (
      <ActionButton key={remedy} look={look ?? 'primary'} run={() => apply(remedy)}>
        {label}
      </ActionButton>
    ) : (
      <FormButton
        key={remedy}
        label={label}
        look={look}
        title={WORDS.ask(label, name)}
        submit={() => apply(remedy)}
      >
        <p>{WORDS[`${remedy}Effect`]}</p>
      </FormButton>
    );
  });
  return <div className="row">{buttons}</div>;
}

export function OutcomeNotice({ outcome }: { outcome: Outcome | undefined }): ReactNode {
  if (!outcome) return null;
  const { status, remedy, accepted, refused, remaining } = outcome;
  if (status === 'queued') return <Notice>{WORDS.queued}</Notice>;
  const causes = [...new Set(refused.map(({ message }) => message))].slice(0, 3);
  return (
    <Notice tone={refused.length + remaining > 0 ? 'warn' : 'good'}>
      {accepted > 0 && <span className="line">{WORDS[`${remedy}Done`](accepted)}</span>}
      {accepted + refused.length === 0 && <span className="line">{WORDS.nothingToDo}</span>}
      {refused.length > 0 && (
        <span className="line">
          {WORDS.refused(refused.length)} <span lang="en">{causes.join(' ')}</span>
        </span>
      )}
      {remaining > 0 && <span className="line">{WORDS.remaining(remaining)}</span>}
    </Notice>
  );
}

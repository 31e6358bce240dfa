import { useState } from 'react';
import { useAccount } from '../api/hooks.js';
import { isKind, type Kind } from '../services/kinds.js';

/** `followed` keeps the guide in view after the first sale, for its last step. */
type Stage = 'unseen' | 'followed' | 'closed';

export interface GuideState {
  kind: Kind | undefined;
  stage: Stage;
  follow: (kind: Kind) => void;
  setStage: (stage: Stage) => void;
}

function useStored(key: string): [value: string, set: (value: string) => void] {
  const [, setWritten] = useState({});
  return [
    localStorage.getItem(key) ?? '',
    (value) => {
      localStorage.setItem(key, value);
      setWritten({});
    },
  ];
}

/** Kept in the browser. The answer holds in both modes, and each mode has a guide of its own. */
export function useGuideState(): GuideState {
  const { merchant, mode } = useAccount();
  const [kind, setKind] = useStored(`itpay-sells-${merchant.id}`);
  const [stage, setStage] = useStored(`itpay-guide-${merchant.id}-${mode}`);
  return {
    kind: isKind(kind) ? kind : undefined,
    stage: stage === 'followed' || stage === 'closed' ? stage : 'unseen',
    follow(chosen) {
      setKind(chosen);
      setStage('followed');
    },
    setStage,
  };
}

import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount } from '../api/hooks.js';
import { FormButton } from '../ui/actions.js';
import { OverlapField, overlapIn } from '../ui/overlap.js';
import { Facts } from '../ui/page.js';
import { MODE_NAMES } from '../ui/terms.js';
import { Copyable } from '../ui/values.js';
import { WORDS } from './wording.js';

export function Secrets(): ReactNode {
  const { api, mode, merchant } = useAccount();
  return (
    <>
      <FormButton
        whileSuspended
        label={WORDS.showSecrets}
        title={WORDS.secretsTitle}
        submit={() => api.send<Schemas['SecretsView']>('POST', '/webhook-secret/reveal')}
        then={({ webhook_secret, receipt_secret }) => (
          <Facts
            of={{
              [WORDS.title]: <Copyable text={webhook_secret} label={WORDS.theWebhookSecret} />,
              [WORDS.receipts]: <Copyable text={receipt_secret} label={WORDS.theReceiptSecret} />,
            }}
          />
        )}
      >
        <p>{WORDS.secretsWarning}</p>
      </FormButton>
      <FormButton
        whileSuspended
        label={WORDS.rotateOwn}
        title={WORDS.rotateOwnTitle(MODE_NAMES[mode], merchant.name)}
        isDestructive
        submit={(filled) =>
          api.send<Schemas['WebhookSecretView']>(
            'POST',
            '/webhook-secret/rotate',
            overlapIn(filled),
            filled.key,
          )
        }
        then={({ webhook_secret }) => <Copyable text={webhook_secret} label={WORDS.theNewSecret} />}
      >
        <OverlapField label={WORDS.oldStops} hint={WORDS.rotateOwnHint} />
      </FormButton>
    </>
  );
}

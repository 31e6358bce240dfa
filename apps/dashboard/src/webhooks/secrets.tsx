import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useAccount } from '../api/hooks.js';
import { ConfirmButton, FormButton } from '../ui/actions.js';
import { OverlapField, overlapIn } from '../ui/overlap.js';
import { Facts } from '../ui/page.js';
import { Copyable } from '../ui/values.js';

export function Secrets(): ReactNode {
  const { api, mode, merchant } = useAccount();
  return (
    <>
      <FormButton
        label="Show secrets"
        title="Your signing secrets"
        submit={() => api.send<Schemas['SecretsView']>('POST', '/webhook-secret/reveal')}
        then={({ webhook_secret, receipt_secret }) => (
          <Facts
            of={{
              Webhooks: <Copyable text={webhook_secret} label="the webhook secret" />,
              Receipts: <Copyable text={receipt_secret} label="the receipt secret" />,
            }}
          />
        )}
      >
        <p>
          These verify receipts, callbacks, and the webhooks to your services' own URLs. Whoever
          sees them can forge those.
        </p>
      </FormButton>
      <ConfirmButton
        label="Rotate webhook secret"
        kind={`in ${mode} mode for`}
        name={merchant.name}
        submit={(filled) =>
          api.send<Schemas['WebhookSecretView']>(
            'POST',
            '/webhook-secret/rotate',
            overlapIn(filled),
            filled.key,
          )
        }
        then={({ webhook_secret }) => <Copyable text={webhook_secret} label="the new secret" />}
      >
        <OverlapField
          label="The old secret stops signing"
          hint="It signs callbacks, and the webhooks to your services' own URLs. The endpoints on this page keep their secrets."
        />
      </ConfirmButton>
    </>
  );
}

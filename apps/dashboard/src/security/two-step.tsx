import './security.css';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { saveAs } from '../api/client.js';
import { useAccount } from '../api/hooks.js';
import { reworded } from '../team/refusal-wording.js';
import { FormButton } from '../ui/actions.js';
import { Button } from '../ui/button.js';
import { Field } from '../ui/fields.js';
import type { FormValues } from '../ui/form.js';
import { sentences } from '../ui/formats.js';
import { Card } from '../ui/page.js';
import { Loaded, Notice } from '../ui/states.js';
import { Copyable } from '../ui/values.js';
import { CodeField, CurrentPasswordField } from './fields.js';
import { WORDS } from './wording.js';

type Codes = Schemas['RecoveryCodesView'];

const FEW_CODES = 3;

function showCodes({ recovery_codes: codes }: Codes): ReactNode {
  const download = (): void =>
    saveAs('itpay-recovery-codes.txt', new Blob([`${codes.join('\n')}\n`]));
  return (
    <>
      <p>{WORDS.keepCodes}</p>
      <ul className="recovery-codes">
        {codes.map((code) => (
          <li key={code}>
            <code>{code}</code>
          </li>
        ))}
      </ul>
      <div className="row">
        <Button onClick={download}>{WORDS.download}</Button>
      </div>
    </>
  );
}

export function TwoStep(security: Schemas['SecurityView']): ReactNode {
  const { totp_enabled: isOn, recovery_codes_left: left, has_password } = security;
  const { api, mustSetUpTotp, recheck } = useAccount();
  const postTo =
    (path: string) =>
    ({ text }: FormValues): Promise<Codes> =>
      api
        .send<Codes>('POST', `/dashboard/security/${path}`, {
          secret: text('secret'),
          code: text('code'),
          current_password: text('current_password', true),
        })
        .catch(reworded)
        .finally(recheck);
  const actions = (
    <>
      <FormButton
        label={WORDS.turnOn}
        look="primary"
        title={WORDS.turnOnTitle}
        isHidden={isOn}
        submit={postTo('totp')}
        ifReplyLost={WORDS.turnOnMayHaveWorked}
        then={showCodes}
      >
        <NewSecret />
        <Field
          label={WORDS.appCode}
          name="code"
          inputMode="numeric"
          autoComplete="one-time-code"
          required
        />
        {has_password && <CurrentPasswordField />}
      </FormButton>
      <FormButton
        label={WORDS.newCodes}
        title={WORDS.newCodes}
        submitLabel={WORDS.makeCodes}
        isHidden={!isOn}
        submit={postTo('recovery-codes')}
        then={showCodes}
      >
        <p>{WORDS.oldCodesStop}</p>
        <CodeField />
      </FormButton>
      <FormButton
        label={WORDS.turnOff}
        title={WORDS.turnOffTitle}
        isDestructive
        isHidden={!isOn}
        submit={postTo('totp/disable')}
      >
        <CodeField />
      </FormButton>
    </>
  );
  return (
    <Card title={WORDS.twoStep} actions={actions}>
      <div className="stack">
        {mustSetUpTotp && <Notice>{WORDS.required}</Notice>}
        <p>{isOn ? sentences([WORDS.isOn, WORDS.codesLeft(left)]) : WORDS.isOff}</p>
        {isOn && left <= FEW_CODES && <Notice>{WORDS.fewCodes}</Notice>}
      </div>
    </Card>
  );
}

/** It stays the same while the dialog is open, also after a look at the app. */
function NewSecret(): ReactNode {
  const { api } = useAccount();
  const drawn = useQuery({
    queryKey: ['totp-secret'],
    async queryFn() {
      const [made, { toDataURL }] = await Promise.all([
        api.send<Schemas['TotpSecretView']>('POST', '/dashboard/security/totp/secret'),
        import('qrcode'),
      ]);
      return { ...made, image: await toDataURL(made.uri, { scale: 8 }) };
    },
    staleTime: Infinity,
    gcTime: 0,
  });
  return (
    <Loaded query={drawn}>
      {({ secret, uri, image }) => (
        <>
          <p>{WORDS.scan}</p>
          <img className="totp-qr" src={image} alt={WORDS.qrCode} width="200" height="200" />
          <Copyable text={secret} label={WORDS.key} />
          <a href={uri}>{WORDS.openApp}</a>
          <input type="hidden" name="secret" value={secret} />
        </>
      )}
    </Loaded>
  );
}

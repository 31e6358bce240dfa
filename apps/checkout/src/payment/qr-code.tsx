import { useQuery } from '@tanstack/react-query';
import { toDataURL } from 'qrcode';
import type { ReactNode } from 'react';
import { CHANNELS } from '#libs/web';
import type { Payment } from '../gateway/api.js';
import { Button, CopyButton, save } from '../ui/button.js';
import { useLanguage } from '../ui/language.js';

/** A PNG, because a long press can save that to a phone's photos, where wallets look for it. */
function useQrImage(text: string): string | undefined {
  return useQuery({
    queryKey: ['qr', text],
    queryFn: () => toDataURL(text, { errorCorrectionLevel: 'M', margin: 4, scale: 12 }),
    networkMode: 'always',
    staleTime: Infinity,
  }).data;
}

export function QrCode({ text }: { text: string }): ReactNode {
  const { words } = useLanguage();
  const image = useQrImage(text);
  return <div className="qr">{image && <img src={image} alt={words.qrCode} />}</div>;
}

/** For a buyer whose wallet is on the phone that shows the code. Other screens hide it. */
export function SamePhone({ payment }: { payment: Payment }): ReactNode {
  const { words, wallet } = useLanguage();
  const { id, channel, qr_code, checkout_url = location.href } = payment;
  const image = useQrImage(qr_code);
  const { needsCamera, appLinkPrefix } = CHANNELS[channel] ?? {};
  if (needsCamera) {
    return (
      <div className="same-phone">
        <h3>{words.samePhone}</h3>
        <p>{words.cameraOnly(wallet(channel))}</p>
        <CopyButton className="secondary" text={checkout_url} label={words.copyLink} />
      </div>
    );
  }
  return (
    <div className="same-phone">
      <h3>{words.samePhone}</h3>
      {appLinkPrefix && qr_code.startsWith(appLinkPrefix) && (
        <a className="primary" href={qr_code} target="_blank" rel="noreferrer">
          {words.openApp(wallet(channel))}
        </a>
      )}
      <p>{words.saveAndScan}</p>
      <Button className="secondary" onClick={() => image && save(image, `${id}.png`)}>
        {words.saveImage}
      </Button>
    </div>
  );
}

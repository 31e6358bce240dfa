import { useQuery } from '@tanstack/react-query';
import { toDataURL } from 'qrcode';
import type { ReactNode } from 'react';
import type { Payment } from '../gateway/api.js';
import { Button, CopyButton, save } from '../parts/button.js';
import { useLanguage } from '../parts/language.js';

const ALIPAY_CODES = 'https://qr.alipay.com/';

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
  const { words } = useLanguage();
  const { id, channel, qr_code, checkout_url = location.href } = payment;
  const image = useQrImage(qr_code);
  // WeChat Pay takes a Native code from the camera only: neither a saved image nor a link can pay it.
  if (channel === 'wechat') {
    return (
      <div className="same-phone">
        <h3>{words.samePhone}</h3>
        <p>{words.cameraOnly}</p>
        <CopyButton className="secondary" text={checkout_url} label={words.copyLink} />
      </div>
    );
  }
  return (
    <div className="same-phone">
      <h3>{words.samePhone}</h3>
      {channel === 'alipay' && qr_code.startsWith(ALIPAY_CODES) && (
        <a className="primary" href={qr_code} target="_blank" rel="noreferrer">
          {words.openAlipay}
        </a>
      )}
      <p>{words.saveAndScan}</p>
      <Button className="secondary" onClick={() => image && save(image, `${id}.png`)}>
        {words.saveImage}
      </Button>
    </div>
  );
}

import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useRef, useState } from 'react';
import { Button } from '../ui/button.js';
import { useLanguage } from '../ui/language.js';
import { Problem, problemText } from '../ui/outcome.js';
import { getSeats, type Seats } from './api.js';
import { FileButton } from './file-button.js';
import { SeatRow } from './seat-row.js';
import { useLicenseWords } from './words.js';
import './licenses.css';

const SEATS_AT_FIRST = 5;

/** Read again whenever the buyer comes back to the page, such as from the app that they have activated. */
export function LicenseSeats({ licenseKey }: { licenseKey: string }): ReactNode {
  const { words: common } = useLanguage();
  const words = useLicenseWords();
  const seats = useQuery({
    queryKey: ['license', licenseKey],
    queryFn: () => getSeats(licenseKey),
  });
  const [showsAll, setShowsAll] = useState(false);
  const [freed, setFreed] = useState<string>();
  const summary = useRef<HTMLParagraphElement>(null);
  const { license, activations = [] } = seats.data ?? {};
  const failure = seats.error ?? seats.failureReason;
  const isActive = license?.status === 'active';

  function onFreed(device: string): void {
    setFreed(device);
    // The button that had the focus is gone.
    summary.current?.focus();
  }

  return (
    <div className="seats" role="group" aria-label={words.title(licenseKey.slice(-4))}>
      <p className="hint" role="status" ref={summary} tabIndex={-1}>
        {freed && <span>{words.freed(freed)} </span>}
        {license && <Standing license={license} />}
        {!license && !failure && words.loading}
      </p>
      {failure && <Problem>{problemText(failure, common)}</Problem>}
      {seats.error && (
        <Button className="small" onClick={() => void seats.refetch()}>
          {words.refresh}
        </Button>
      )}
      {activations.slice(0, showsAll ? undefined : SEATS_AT_FIRST).map((seat) => (
        <SeatRow
          key={seat.id}
          licenseKey={licenseKey}
          seat={seat}
          reread={seats.refetch}
          onFreed={onFreed}
        >
          {isActive && seat.instance !== null && (
            <FileButton licenseKey={licenseKey} instance={seat.instance} />
          )}
        </SeatRow>
      ))}
      {!showsAll && activations.length > SEATS_AT_FIRST && (
        <Button className="plain" onClick={() => setShowsAll(true)}>
          {words.showAll(activations.length)}
        </Button>
      )}
      {isActive && license.max_activations === null && <FileButton licenseKey={licenseKey} />}
    </div>
  );
}

function Standing({ license }: Pick<Seats, 'license'>): ReactNode {
  const { time } = useLanguage();
  const words = useLicenseWords();
  const {
    reason,
    activation_count: count,
    max_activations: limit,
    expires_at,
    renews_at,
  } = license;
  if (reason) return <strong>{words.ended[reason]}</strong>;
  const sentences = [
    limit === null ? count > 0 && words.usedWithoutLimit(count) : words.used(count, limit),
    count === 0 && words.unused,
    limit !== null && count >= limit && words.full,
    expires_at ? words.validUntil(time(expires_at)) : renews_at && words.renews,
  ];
  return sentences.filter(Boolean).join(' ');
}

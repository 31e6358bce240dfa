import { type ReactNode, useId } from 'react';
import { ApiError } from '#libs/web';
import { queryClient } from '../gateway/query-client.js';
import { Button } from '../ui/button.js';
import { useLanguage } from '../ui/language.js';
import { Problem, problemText } from '../ui/outcome.js';
import { Page } from '../ui/page.js';
import { useSingleTap } from '../ui/single-tap.js';
import { getSeats } from './api.js';
import { LicenseSeats } from './license-seats.js';
import { useLicenseWords } from './words.js';

/** For a buyer who has only the key: an order's link runs out long before its licence does. */
export function LicensePage(): ReactNode {
  const { words: common } = useLanguage();
  const words = useLicenseWords();
  const id = useId();
  const { press, isPending, data, error } = useSingleTap(async (key: string) => {
    const seats = await getSeats(key);
    queryClient.setQueryData(['license', key], seats);
    return { key, license: seats.license };
  });
  const isUnknown = error instanceof ApiError && [400, 404].includes(error.status);
  return (
    <Page title={words.manage} offersFind={false}>
      <section className="card license-page">
        <h1>{words.manage}</h1>
        <form
          noValidate
          onSubmit={(event) => {
            event.preventDefault();
            press((new FormData(event.currentTarget).get('key') as string).trim());
          }}
        >
          <div className="field">
            <label htmlFor={id}>{words.key}</label>
            <input
              id={id}
              name="key"
              aria-invalid={isUnknown}
              autoCapitalize="characters"
              autoComplete="off"
              spellCheck={false}
              maxLength={200}
            />
          </div>
          {error && <Problem>{isUnknown ? words.unknownKey : problemText(error, common)}</Problem>}
          <Button type="submit" isBusy={isPending}>
            {words.showDevices}
          </Button>
        </form>
      </section>
      {data && (
        <section className="card license-page">
          <h2>
            <bdi>{data.license.name}</bdi>{' '}
            {!data.license.livemode && <span className="badge test">{common.testMode}</span>}
          </h2>
          <LicenseSeats key={data.key} licenseKey={data.key} />
        </section>
      )}
    </Page>
  );
}

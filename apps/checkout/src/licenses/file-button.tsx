import type { ReactNode } from 'react';
import { ApiError } from '#libs/web';
import { queryClient } from '../gateway/query-client.js';
import { Button, save } from '../ui/button.js';
import { useLanguage } from '../ui/language.js';
import { Problem, problemText } from '../ui/outcome.js';
import { useSingleTap } from '../ui/single-tap.js';
import { getFile } from './api.js';
import { useLicenseWords } from './words.js';

/** For a machine that cannot reach the gateway to get its own file. */
export function FileButton({
  licenseKey,
  instance,
}: {
  licenseKey: string;
  instance?: string;
}): ReactNode {
  const { words: common, date } = useLanguage();
  const words = useLicenseWords();
  const saving = useSingleTap(async () => {
    try {
      const { file, expires_at } = await getFile(licenseKey, instance);
      save(
        URL.createObjectURL(new Blob([file], { type: 'application/octet-stream' })),
        'license.jwt',
      );
      return expires_at;
    } catch (error) {
      // The licence or the seat has gone since the page was read, and the page should say so.
      if (error instanceof ApiError && error.status === 409) {
        await queryClient.invalidateQueries({ queryKey: ['license', licenseKey] });
      }
      throw error;
    }
  });
  return (
    <>
      <Button
        className="small"
        aria-label={instance && words.fileOf(instance)}
        isBusy={saving.isPending}
        onClick={() => saving.press(undefined)}
      >
        {words.file}
      </Button>
      {saving.error && <Problem>{problemText(saving.error, common)}</Problem>}
      {saving.data && (
        <p className="hint" role="status">
          {words.fileSaved(date(saving.data))}
        </p>
      )}
    </>
  );
}

import { type ReactNode, useEffect, useEffectEvent } from 'react';
import { ApiError } from '#libs/web';
import { type Message, refusalMessage, type Wording } from '#libs/web/wording';
import { type Delivery, linkOf } from '../gateway/api.js';
import { downloadUrl } from '../gateway/download-link.js';
import { Button } from '../ui/button.js';
import { Icon, type IconName } from '../ui/icon.js';
import { Outcome, Problem, problemText } from '../ui/outcome.js';
import { useSingleTap } from '../ui/single-tap.js';
import { type Language, useLanguage } from '../ui/language.js';
import { EncryptedFile } from './encrypted/encrypted-file.js';
import { type GoodsProps, nameOf, progressOf, useAccess } from './goods.js';
import { NewLink } from './new-link.js';
import { downloadsStarted, isDownloadable, NotStarted, startDownload } from './start-download.js';

/** WeChat's and LINE's own browsers may take a file in without saving it, which would spend the link. */
const IS_IN_CHAT_APP = /MicroMessenger|\bLine\//.test(navigator.userAgent);

export function FileGoods(props: GoodsProps): ReactNode {
  const language = useLanguage();
  const { words, time } = language;
  const { delivery } = props;
  const { id, downloads = 0, goods, download, encryption } = delivery;
  const { max_downloads: copies = 1 } = goods;
  const { access, isOver, isDelayed } = useAccess(props, isDownloadable(delivery));
  const url = access && downloadUrl(linkOf(id, access.url));
  const started = downloadsStarted(delivery);
  const { press, isPending, isSuccess, error, variables, reset } = useSingleTap(
    (pressed: { url: string; started: number }) => startDownload(props, pressed.url),
  );
  // News from the gateway outdates the reason for a failure.
  const forgetFailure = useEffectEvent(() => {
    if (error) reset();
  });
  const progress = progressOf(delivery);
  useEffect(() => forgetFailure(), [progress]);
  const hasBegun = variables !== undefined && started > variables.started;
  const state = stateOf(delivery, hasBegun && (isPending || isSuccess), language);
  const problem = error && failureText(error, state, words);
  const isAgain = download?.again_until !== undefined || (started > 0 && downloads === 0);
  const label = isAgain ? words.downloadAgain : words.download;

  const button = (
    <>
      {problem && <Problem>{problem}</Problem>}
      {!isOver && (
        <Button
          className={download?.running || downloads > 0 ? 'secondary' : 'primary'}
          isBusy={!url || isPending}
          onClick={() => url && press({ url, started })}
        >
          {encryption ? words.downloadEncrypted : label}
        </Button>
      )}
    </>
  );

  return (
    <>
      <Outcome isCompact {...state} />
      <GoodsName delivery={delivery} />
      {!isOver && IS_IN_CHAT_APP && <p className="quote">{words.inChatApp}</p>}
      {encryption ? (
        <EncryptedFile
          {...props}
          encryption={access?.encryption ?? encryption}
          url={url}
          isOver={isOver}
          saveButton={button}
        />
      ) : (
        button
      )}
      {!isOver && download?.available && !download.awaiting_repair && (
        <p className="hint">
          {copies === 1 ? words.once : words.copiesLeft(copies - downloads)}
          <br />
          {access && words.availableUntil(time(access.expiresAt))}
        </p>
      )}
      {isSpent(delivery) && <NewLink {...props} />}
      {isDelayed && <p className="hint">{words.delayed}</p>}
    </>
  );
}

function isSpent({ download }: Delivery): boolean {
  return !download?.available && !download?.running && !download?.awaiting_repair;
}

/** By what the gateway has seen. It knows what it has sent, and not what has arrived. */
function stateOf(
  { download, downloads = 0 }: Delivery,
  isStartedHere: boolean,
  { words, time }: Language,
): Message & { icon: IconName } {
  if (download?.awaiting_repair) return { icon: 'alert', ...words.awaitingRepair };
  if (download?.running) {
    return { icon: 'spinner', ...(isStartedHere ? words.downloading : words.downloadingElsewhere) };
  }
  if (download?.again_until) {
    return { icon: 'check', title: words.sent, text: words.againUntil(time(download.again_until)) };
  }
  if (downloads > 0) return { icon: 'check', title: words.downloaded };
  if (!download?.available) return { icon: 'clock', title: words.deliveryExpired.title };
  return download.started > 0
    ? { icon: 'alert', ...words.brokeOff }
    : { icon: 'down', title: words.ready };
}

/** Nothing if the heading has said it. */
function failureText(error: Error, state: Message, words: Wording): string | undefined {
  if (error instanceof NotStarted) return words.notStarted;
  const refusal = error instanceof ApiError ? refusalMessage(error.code, words) : undefined;
  return refusal?.title === state.title ? undefined : problemText(error, words);
}

export function GoodsName({ delivery }: { delivery: Delivery }): ReactNode {
  const { size } = useLanguage();
  const { id, goods, items } = delivery;
  const isFile = goods.max_downloads !== undefined && (goods.filename || goods.size !== undefined);
  if (!isFile && !items) return null;
  return (
    <p className="file">
      <Icon name={items ? 'key' : 'file'} />
      <b>
        <bdi>{nameOf(delivery) ?? id}</bdi>
      </b>
      {isFile && goods.size !== undefined && <small>{size(goods.size)}</small>}
    </p>
  );
}

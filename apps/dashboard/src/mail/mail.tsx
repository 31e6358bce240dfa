import { Fragment, type ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { LIVE_MS, useRead } from '../api/hooks.js';
import { ApiText } from '../ui/api-text.js';
import { AttemptTable } from '../ui/attempts.js';
import { Card, Facts, Page } from '../ui/page.js';
import { Empty, Loaded } from '../ui/states.js';
import { TERMS } from '../ui/terms.js';
import { Badge, IdLink, Time } from '../ui/values.js';
import { kindName, recipientOf, statusNote } from './mail-words.js';
import { NoServerNotice } from './no-server-notice.js';
import { Resend } from './resend.js';
import { WORDS } from './wording.js';
import './mail.css';

type Detail = Schemas['MailDetailView'];

export function Mail({ id }: { id: string }): ReactNode {
  const query = useRead<Detail>(`/mail/${id}`, undefined, LIVE_MS);
  const { data } = query;
  return (
    <Page
      title={data ? kindName(data) : WORDS.title}
      badge={data && <Badge status={data.status} of="message" />}
      back={['/mail', WORDS.title]}
      actions={data && <Resend mail={data} look="primary" />}
    >
      <Loaded query={query}>
        {(mail) => (
          <>
            {mail.livemode && <NoServerNotice />}
            <Card>
              <Facts
                of={{
                  [TERMS.to]: <bdi>{recipientOf(mail)}</bdi>,
                  [WORDS.subject]: mail.subject && <bdi>{mail.subject}</bdi>,
                  [TERMS.note]: statusNote(mail),
                  [WORDS.nextAttempt]: mail.next_retry_at && <Time at={mail.next_retry_at} />,
                  [TERMS.payment]: mail.payment_intent_id && (
                    <IdLink section="payments" id={mail.payment_intent_id} />
                  ),
                  [TERMS.subscription]: mail.subscription_id && (
                    <IdLink section="subscriptions" id={mail.subscription_id} />
                  ),
                  [TERMS.created]: <Time at={mail.created_at} />,
                }}
              />
            </Card>
            <Card title={WORDS.message}>
              <Message mail={mail} />
            </Card>
            <Attempts mail={mail} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

/** The mail's own links stand alone on their lines, and nobody's text does. */
function Message({ mail: { text, to } }: { mail: Detail }): ReactNode {
  if (to === null) return <Empty title={WORDS.erased} />;
  if (text === undefined) {
    return <Empty title={WORDS.private}>{WORDS.privateHint}</Empty>;
  }
  return (
    <p className="mail-text">
      {text.split(/^(https?:\/\/\S+)$/m).map((part, at) => (
        <Fragment key={at}>
          {at % 2 === 0 ? (
            part
          ) : (
            <a href={part} target="_blank" rel="noreferrer">
              {part}
            </a>
          )}
        </Fragment>
      ))}
    </p>
  );
}

function Attempts({ mail }: { mail: Detail }): ReactNode {
  if (mail.attempt_log.length + mail.resends.length === 0) return null;
  return (
    <Card title={WORDS.attempts}>
      <AttemptTable
        of={mail}
        resendName={WORDS.resend}
        answerOf={({ error, smtp_response }) => [
          error ? <ApiText text={error} summary={WORDS.notSent} /> : WORDS.taken,
          smtp_response,
        ]}
      />
    </Card>
  );
}

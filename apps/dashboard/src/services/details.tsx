import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { imagePath } from '../shop/upload-image.js';
import { channelName, listText } from '../ui/formats.js';
import { Card, Facts } from '../ui/page.js';
import { TERMS } from '../ui/terms.js';
import { Copyable, Time } from '../ui/values.js';
import { SendTest } from '../webhooks/send-test.js';
import { WORDS as EDITOR } from './editor-wording.js';
import { WORDS } from './wording.js';

export function Details({ service }: { service: Schemas['ServiceView'] }): ReactNode {
  const { id, cover_id, max_quantity, endpoint } = service;
  return (
    <Card title={TERMS.details}>
      <Facts
        of={{
          [TERMS.id]: <Copyable text={id} label={WORDS.theId} />,
          [TERMS.description]: service.description && (
            <span className="typed">{service.description}</span>
          ),
          [WORDS.cover]: cover_id && !service.takedown && (
            <img src={imagePath(cover_id)} alt={WORDS.cover} width={160} />
          ),
          [WORDS.wallets]: listText(service.accepted_channels.map(channelName)),
          [WORDS.mostUnits]: max_quantity !== 'auto' && WORDS.upTo(max_quantity),
          [WORDS.email]: EDITOR.emailChoices[service.collect_email],
          [WORDS.newLinks]: WORDS.linksFor(service.reissues),
          [WORDS.settlesIn]: service.settlement_currency,
          [WORDS.webhook]: endpoint !== 'none' && (
            <div className="row">
              <span>{endpoint}</span>
              <SendTest id={id} />
            </div>
          ),
          [WORDS.tags]: listText(service.tags),
          [WORDS.updated]: <Time at={service.updated_at} />,
        }}
      />
    </Card>
  );
}

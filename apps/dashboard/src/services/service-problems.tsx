import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { ApiText } from '../ui/api-text.js';
import { channelName } from '../ui/formats.js';
import { Notice } from '../ui/states.js';
import { useShortPools } from './bundles/pools.js';
import { WORDS } from './wording.js';

type View = Schemas['ServiceView'];
type Remedy = [href: string, text: string];

/** Where the merchant can mend each. Rates are the operator's to publish. */
const REMEDIES: Record<string, Remedy> = {
  channel_not_configured: ['/channels', WORDS.toChannels],
  goods_unavailable: ['/goods', WORDS.toGoods],
  taken_down: ['/goods', WORDS.toGoods],
};

function summaryOf({ code, channel, pool_id }: Schemas['ServiceProblemView']): string {
  if (pool_id) return WORDS.poolDamaged;
  if (code === 'goods_unavailable') return WORDS.fileUnavailable;
  if (code === 'taken_down') return WORDS.fileTakenDown;
  if (code === 'out_of_stock') return WORDS.tooLittleStock;
  const wallet = channelName(channel ?? '');
  return code === 'channel_not_configured'
    ? WORDS.notConnected(wallet)
    : WORDS.cannotCharge(wallet);
}

export function ServiceProblems({ service }: { service: View }): ReactNode {
  const { payable, problems, takedown } = service;
  const shortPools = useShortPools(service);
  if (takedown) {
    return (
      <Notice tone="bad">
        <strong>{WORDS.takenDown}</strong>
        <bdi className="line">{takedown.reason}</bdi>
        <span className="line">{WORDS.takenDownText}</span>
      </Notice>
    );
  }
  if (problems.length === 0) return null;
  // Several prices may share one cause.
  const causes = new Map(problems.map((problem) => [problem.message, problem]));
  return (
    <Notice tone={payable ? 'warn' : 'bad'}>
      <strong>{payable ? WORDS.someFail : WORDS.allFail}</strong>
      {[...causes].map(([message, problem]) => {
        const remedy: Remedy | undefined = problem.pool_id
          ? [`/pools/${problem.pool_id}`, WORDS.toPool]
          : REMEDIES[problem.code];
        return (
          <span key={message} className="line">
            <ApiText text={message} summary={summaryOf(problem)} />{' '}
            {remedy && <Link href={remedy[0]}>{remedy[1]}</Link>}
          </span>
        );
      })}
      {shortPools.map(({ id, name }) => (
        <Link key={id} className="line" href={`/pools/${id}`}>
          {WORDS.addKeysTo(name)}
        </Link>
      ))}
    </Notice>
  );
}

import { useInfiniteQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useLocationProperty } from 'wouter/use-browser-location';
import { Button } from '../ui/button.js';
import { useLanguage } from '../ui/language.js';
import { Loading, Page, Summary } from '../ui/page.js';
import { openPurchases, type Purchase } from './api.js';
import { FindPage, UnknownSellerPage } from './find-page.js';
import { PurchaseCard } from './purchase-card.js';

/** What a mailed link opens: all that one buyer has from one merchant. */
export function PurchasesPage(): ReactNode {
  const { words } = useLanguage();
  const token = useLocationProperty(() => location.hash.slice(1));
  if (!token) return <UnknownSellerPage notice={words.purchasesNotFound} />;
  return <PurchaseList key={token} token={token} />;
}

function PurchaseList({ token }: { token: string }): ReactNode {
  const { words, time } = useLanguage();
  const { data, error, failureCount, hasNextPage, isFetchingNextPage, fetchNextPage } =
    useInfiniteQuery({
      queryKey: ['purchases', token],
      queryFn: ({ pageParam }) => openPurchases(token, pageParam),
      initialPageParam: 0,
      getNextPageParam: ({ pagination }) => pagination.next_offset,
      // A link's list is fixed, and each purchase is read afresh when it is opened.
      staleTime: Infinity,
    });
  if (error) {
    const { service_id } = error.details;
    const notice = error.code === 'link_expired' ? words.purchasesExpired : words.purchasesNotFound;
    return typeof service_id === 'string' ? (
      <FindPage serviceId={service_id} notice={notice} />
    ) : (
      <UnknownSellerPage notice={notice} />
    );
  }
  const first = data?.pages[0];
  if (!first) return <Loading isCutOff={failureCount > 0} />;
  const { seller, livemode, expires_at } = first;
  const summary = (
    <Summary merchant={seller.name} livemode={livemode} name={words.yourPurchases}>
      <p className="description">{words.purchasesUntil(time(expires_at))}</p>
    </Summary>
  );
  return (
    <Page
      title={`${words.yourPurchases} · ${seller.name}`}
      summary={summary}
      shop={first}
      isCutOff={failureCount > 0}
    >
      {bySubscription(data.pages.flatMap((page) => page.data)).map(([newest, ...older]) => (
        <PurchaseCard key={newest.payment.id} purchase={newest} older={older} />
      ))}
      {hasNextPage && (
        <Button
          className="secondary"
          isBusy={isFetchingNextPage}
          onClick={() => void fetchNextPage()}
        >
          {words.showOlder}
        </Button>
      )}
    </Page>
  );
}

/** A subscription's payments become one entry, in the place of the newest. */
function bySubscription(purchases: Purchase[]): [Purchase, ...Purchase[]][] {
  const groups = new Map<string, [Purchase, ...Purchase[]]>();
  for (const purchase of purchases) {
    const { id, subscription_id: key = id } = purchase.payment;
    groups.set(key, [...(groups.get(key) ?? []), purchase]);
  }
  return [...groups.values()];
}

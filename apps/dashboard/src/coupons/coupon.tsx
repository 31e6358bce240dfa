import type { ReactNode } from 'react';
import { LIVE_MS, useAccount, useRead } from '../api/hooks.js';
import { PaymentTable } from '../payments/payments.js';
import { FormButton } from '../ui/actions.js';
import { listText } from '../ui/formats.js';
import { Card, Facts, Page } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Badge, Copyable, Time } from '../ui/values.js';
import { ChangeLimits } from './coupon-forms.js';
import {
  costText,
  currenciesOf,
  discountText,
  type Service,
  usedText,
  useServices,
  type View,
} from './values.js';
import { WORDS } from './wording.js';

export function Coupon({ id }: { id: string }): ReactNode {
  const query = useRead<View>(`/coupons/${id}`, undefined, LIVE_MS);
  const { data } = query;
  return (
    <Page
      title={data?.code ?? WORDS.coupon}
      badge={data && <Badge status={data.status} />}
      back={['/coupons', WORDS.title]}
      actions={data && <Actions coupon={data} />}
    >
      <Loaded query={query}>
        {(coupon) => (
          <>
            <Card title={TERMS.details}>
              <Details coupon={coupon} />
            </Card>
            {coupon.status === 'active' && (
              <Card title={WORDS.links}>
                <Links coupon={coupon} />
              </Card>
            )}
            <Card title={WORDS.payments}>
              <PaymentTable query={{ coupon_id: id }} />
            </Card>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Details({ coupon }: { coupon: View }): ReactNode {
  const { code, service_ids, expires_at, ended_at } = coupon;
  const services = useServices().data;
  const names = service_ids?.map((id) => services?.find((one) => one.id === id)?.name ?? id);
  return (
    <Facts
      of={{
        [WORDS.code]: <Copyable text={code} label={WORDS.theCode} />,
        [WORDS.discount]: discountText(coupon),
        [WORDS.used]: usedText(coupon),
        [WORDS.cost]: costText(coupon),
        [WORDS.services]: names ? listText(names) : WORDS.everyService,
        [WORDS.expires]: expires_at && <Time at={expires_at} />,
        [WORDS.ended]: ended_at && <Time at={ended_at} />,
        [TERMS.created]: <Time at={coupon.created_at} />,
      }}
    />
  );
}

function Links({ coupon }: { coupon: View }): ReactNode {
  const { code, service_ids, amount_off } = coupon;
  const takesIt = (service: Service): boolean =>
    service.status === 'active' &&
    (service_ids?.includes(service.id) ?? true) &&
    currenciesOf(service).some((currency) => currency === (amount_off?.currency ?? currency));
  return (
    <Loaded query={useServices()}>
      {(services) =>
        services.some(takesIt) ? (
          <Table
            rows={services.filter(takesIt)}
            columns={{
              [TERMS.service]: ({ name }) => <bdi>{name}</bdi>,
              [TERMS.url]: ({ name, payment_link }) => (
                <div className="link-to-copy">
                  <Copyable
                    text={`${payment_link}?coupon=${encodeURIComponent(code)}`}
                    label={WORDS.linkFor(name)}
                  />
                </div>
              ),
            }}
          />
        ) : (
          <p>{WORDS.noLinks}</p>
        )
      }
    </Loaded>
  );
}

function Actions({ coupon }: { coupon: View }): ReactNode {
  const { api } = useAccount();
  return (
    <>
      <ChangeLimits coupon={coupon} />
      <FormButton
        isDestructive
        label={WORDS.end}
        title={WORDS.confirmEnd(coupon.code)}
        isHidden={coupon.status === 'ended'}
        submit={() => api.send('POST', `/coupons/${coupon.id}/end`)}
      >
        <p>{WORDS.ends}</p>
      </FormButton>
    </>
  );
}

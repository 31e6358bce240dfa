import type { ReactNode } from 'react';
import { Link, Route, Switch } from 'wouter';
import { Activity } from '../activity/activity.js';
import { Buyers } from '../buyers/buyers.js';
import { Channels } from '../channels/channels.js';
import { Coupon } from '../coupons/coupon.js';
import { Coupons } from '../coupons/coupons.js';
import { Deliveries } from '../deliveries/deliveries.js';
import { Delivery } from '../deliveries/delivery.js';
import { Goods } from '../goods/goods.js';
import { Keys } from '../keys/keys.js';
import { License } from '../licenses/license.js';
import { Licenses } from '../licenses/licenses.js';
import { MailLog } from '../mail/mail-log.js';
import { Mail } from '../mail/mail.js';
import { Overview } from '../overview/overview.js';
import { Payment } from '../payments/payment.js';
import { Payments } from '../payments/payments.js';
import { Refunds } from '../payments/refunds.js';
import { Search } from '../payments/search.js';
import { Pool } from '../pools/pool.js';
import { Pools } from '../pools/pools.js';
import { Bill } from '../reconciliation/bill.js';
import { Reconciliation } from '../reconciliation/reconciliation.js';
import { Security } from '../security/security.js';
import { EditService, NewService } from '../services/service-editor.js';
import { Service } from '../services/service.js';
import { Services } from '../services/services.js';
import { Settings } from '../settings/settings.js';
import { Shop } from '../shop/shop.js';
import { Subscription } from '../subscriptions/subscription.js';
import { Subscriptions } from '../subscriptions/subscriptions.js';
import { Team } from '../team/team.js';
import { Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { WebhookEvent } from '../webhooks/webhook-event.js';
import { Webhooks } from '../webhooks/webhooks.js';
import { WORDS } from './wording.js';

/** An id from the address bar goes into the API's paths, so it is held to an id's characters. */
function withId(
  section: string,
  Detail: (props: { id: string }) => ReactNode,
  suffix = '',
): ReactNode {
  return (
    <Route<{ id: string }> path={new RegExp(`^/${section}/(?<id>[\\w-]+)${suffix}$`)}>
      {({ id }) => <Detail key={id} id={id} />}
    </Route>
  );
}

export function Routes(): ReactNode {
  return (
    <Switch>
      <Route path="/" component={Overview} />
      <Route path="/payments" component={Payments} />
      {withId('payments', Payment)}
      <Route path="/search" component={Search} />
      <Route path="/buyers" component={Buyers} />
      <Route path="/deliveries" component={Deliveries} />
      {withId('deliveries', Delivery)}
      <Route path="/refunds" component={Refunds} />
      <Route path="/subscriptions" component={Subscriptions} />
      {withId('subscriptions', Subscription)}
      <Route path="/licenses" component={Licenses} />
      {withId('licenses', License)}
      <Route path="/mail" component={MailLog} />
      {withId('mail', Mail)}
      <Route path="/services" component={Services} />
      <Route path="/services/new" component={NewService} />
      {withId('services', EditService, '/edit')}
      {withId('services', Service)}
      <Route path="/coupons" component={Coupons} />
      {withId('coupons', Coupon)}
      <Route path="/goods" component={Goods} />
      <Route path="/shop" component={Shop} />
      <Route path="/pools" component={Pools} />
      {withId('pools', Pool)}
      <Route path="/channels" component={Channels} />
      <Route path="/webhooks" component={Webhooks} />
      {withId('webhooks', WebhookEvent)}
      <Route path="/settings" component={Settings} />
      <Route path="/team" component={Team} />
      <Route path="/security" component={Security} />
      <Route path="/activity" component={Activity} />
      <Route path="/keys" component={Keys} />
      <Route path="/reconciliation" component={Reconciliation} />
      {withId('reconciliation/bills', Bill)}
      <Route>
        <Page title={WORDS.noPage}>
          <Empty title={WORDS.nothingHere}>
            <Link href="/">{WORDS.toOverview}</Link>
          </Empty>
        </Page>
      </Route>
    </Switch>
  );
}

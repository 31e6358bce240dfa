import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { Route, Router, Switch } from 'wouter';
import { ROOT } from '#libs/web';
import { DeliveryPage } from './deliveries/delivery-page.js';
import { queryClient } from './gateway/query-client.js';
import { LicensePage } from './licenses/license-page.js';
import { LinkPage } from './link/link-page.js';
import { LanguageProvider } from './ui/language.js';
import { ErrorPage } from './ui/notice-page.js';
import { CheckoutPage } from './payment/checkout-page.js';
import { FindPage, UnknownSellerPage } from './purchases/find-page.js';
import { PurchasesPage } from './purchases/purchases-page.js';
import './styles/page.css';
import './styles/controls.css';
import './styles/purchase.css';
import './styles/decryption.css';
import './styles/after-sale.css';
import './styles/order.css';
import './styles/cover.css';

createRoot(document.getElementById('root') ?? document.body).render(
  <StrictMode>
    <QueryClientProvider client={queryClient}>
      <LanguageProvider>
        <Router base={ROOT}>
          <Switch>
            <Route path="/pay/:id">{({ id }) => <LinkPage key={id} serviceId={id} />}</Route>
            <Route path="/checkout/:id">
              {({ id }) => <CheckoutPage key={id} paymentId={id} />}
            </Route>
            <Route path="/purchases" component={PurchasesPage} />
            <Route path="/license" component={LicensePage} />
            <Route path="/purchases/find/:id?">
              {({ id }) => (id ? <FindPage key={id} serviceId={id} /> : <UnknownSellerPage />)}
            </Route>
            <Route path="/v1/access/:id/:view?">
              {({ id }) => <DeliveryPage deliveryId={id} />}
            </Route>
            <Route component={ErrorPage} />
          </Switch>
        </Router>
      </LanguageProvider>
    </QueryClientProvider>
  </StrictMode>,
);

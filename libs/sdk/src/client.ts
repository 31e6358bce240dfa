import type { PublicJwk } from '#libs/protocol';
import { Transport } from './http/transport.js';
import { type ConnectionOptions, credential, type RequestOptions } from './options.js';
import { Account, Admin, ApiKeys, Status, Support } from './resources/accounts.js';
import { Activity } from './resources/activity.js';
import { Bills, Reconciliation, Settlement, Withdrawals } from './resources/books.js';
import { Buyers, Purchases } from './resources/buyers.js';
import { Confirmations } from './resources/confirmations.js';
import { Coupons } from './resources/coupons.js';
import { Deliveries, Editions, Goods, Stock } from './resources/deliveries.js';
import { Licenses } from './resources/licenses.js';
import { KeyPools } from './resources/key-pools.js';
import { Mail } from './resources/mail.js';
import { Channels, Payments, Refunds, Sandbox, Subscriptions } from './resources/payments.js';
import { Exports } from './resources/exports.js';
import { Routes } from './resources/routes.js';
import { Discovery, PaymentLinks, Services } from './resources/services.js';
import { Images, Shop } from './resources/shop.js';
import { Members, MerchantMembers } from './resources/members.js';
import { Statements } from './resources/statements.js';
import { OperatorTokens } from './resources/tokens.js';
import { Events, WebhookEndpoints, Webhooks } from './resources/webhooks.js';

export interface ItPayOptions extends ConnectionOptions {
  /** A merchant's key, or the admin token. Leave it out for the routes that are public. */
  apiKey?: string;
}

export interface KeySet {
  keys: PublicJwk[];
}

export class ItPay {
  readonly account: Account;
  readonly activity: Activity;
  readonly admin: Admin;
  readonly apiKeys: ApiKeys;
  readonly bills: Bills;
  readonly buyers: Buyers;
  readonly channels: Channels;
  readonly confirmations: Confirmations;
  readonly coupons: Coupons;
  readonly deliveries: Deliveries;
  readonly discovery: Discovery;
  readonly events: Events;
  readonly exports: Exports;
  readonly goods: Goods;
  readonly images: Images;
  readonly licenses: Licenses;
  readonly keyPools: KeyPools;
  readonly mail: Mail;
  readonly members: Members;
  readonly merchantMembers: MerchantMembers;
  readonly operatorTokens: OperatorTokens;
  readonly paymentLinks: PaymentLinks;
  readonly payments: Payments;
  readonly purchases: Purchases;
  readonly reconciliation: Reconciliation;
  readonly refunds: Refunds;
  readonly sandbox: Sandbox;
  readonly services: Services;
  readonly settlement: Settlement;
  readonly shop: Shop;
  readonly statements: Statements;
  readonly status: Status;
  readonly editions: Editions;
  readonly stock: Stock;
  readonly subscriptions: Subscriptions;
  readonly support: Support;
  readonly webhookEndpoints: WebhookEndpoints;
  readonly webhooks: Webhooks;
  readonly withdrawals: Withdrawals;
  readonly #routes: Routes;

  constructor({ apiKey, ...connection }: ItPayOptions) {
    const key = apiKey === undefined ? undefined : credential('apiKey', apiKey);
    const routes = new Routes(new Transport(connection, key));
    this.#routes = routes;
    this.account = new Account(routes);
    this.activity = new Activity(routes);
    this.admin = new Admin(routes);
    this.apiKeys = new ApiKeys(routes);
    this.bills = new Bills(routes);
    this.buyers = new Buyers(routes);
    this.channels = new Channels(routes);
    this.confirmations = new Confirmations(routes);
    this.coupons = new Coupons(routes);
    this.deliveries = new Deliveries(routes);
    this.discovery = new Discovery(routes);
    this.events = new Events(routes);
    this.exports = new Exports(routes);
    this.goods = new Goods(routes);
    this.images = new Images(routes);
    this.licenses = new Licenses(routes);
    this.keyPools = new KeyPools(routes);
    this.mail = new Mail(routes);
    this.members = new Members(routes);
    this.merchantMembers = new MerchantMembers(routes);
    this.operatorTokens = new OperatorTokens(routes);
    this.paymentLinks = new PaymentLinks(routes);
    this.payments = new Payments(routes);
    this.purchases = new Purchases(routes);
    this.reconciliation = new Reconciliation(routes);
    this.refunds = new Refunds(routes);
    this.sandbox = new Sandbox(routes);
    this.services = new Services(routes);
    this.settlement = new Settlement(routes);
    this.shop = new Shop(routes);
    this.statements = new Statements(routes);
    this.status = new Status(routes);
    this.editions = new Editions(routes);
    this.stock = new Stock(routes);
    this.subscriptions = new Subscriptions(routes);
    this.support = new Support(routes);
    this.webhookEndpoints = new WebhookEndpoints(routes);
    this.webhooks = new Webhooks(routes);
    this.withdrawals = new Withdrawals(routes);
  }

  /** The public keys that verify receipts. Save them, and verifying needs no gateway. */
  async receiptKeys(options?: RequestOptions): Promise<KeySet> {
    return (await this.#routes.get('/.well-known/jwks.json')(options)) as unknown as KeySet;
  }
}

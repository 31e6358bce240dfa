import { LicenseIssuer } from './license-issuer.js';
import { LicenseLimits } from './license-limits.js';
import { LicenseStatusesConsumer } from './license-statuses.consumer.js';
import { LicenseUsesController } from './license-uses.controller.js';
import { LicenseUses } from './license-uses.js';
import { LicensePresenter } from './license.presenter.js';
import { LicensesController } from './licenses.controller.js';
import { Licenses } from './licenses.js';
import { LicensePurchases } from './purchases.js';

export const LICENSE_CONTROLLERS = [
  LicenseUsesController,
  LicensesController,
  LicenseStatusesConsumer,
];

export const LICENSE_PROVIDERS = [
  LicenseIssuer,
  LicenseLimits,
  LicensePresenter,
  LicensePurchases,
  Licenses,
  LicenseUses,
];

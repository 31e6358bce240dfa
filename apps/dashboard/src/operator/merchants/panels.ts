import type { ReactNode } from 'react';
import { MerchantActivity } from '../activity/activity.js';
import { Members } from '../members/members.js';
import { Balance } from '../money/balance.js';
import { ProblemsPanel } from '../problems/merchant-problems.js';
import type { OperatorScope } from '../scopes.js';
import { AccountPanel } from '../suspension/account-panel.js';
import { SuspendButtons } from '../suspension/status-buttons.js';
import { Catalogue } from '../takedowns/catalogue.js';
import { StatementsPanel, TermsPanel, UsagePanel } from '../terms/panels.js';
import type { PanelProps } from './panel.js';
import { Profile } from './profile.js';
import { SignInLinkButton } from './sign-in-link.js';
import type { TABS } from './wording.js';

interface Part {
  needs: OperatorScope;
  Panel: (props: PanelProps) => ReactNode;
}

/** The buttons beside a merchant's name. */
export const ACTIONS: Part[] = [
  { needs: 'merchants:write', Panel: SuspendButtons },
  { needs: 'credentials:write', Panel: SignInLinkButton },
];

/** The cards of a merchant's page, by tab. A tab with none that the operator may see is left out. */
// prettier-ignore
export const PANELS: Record<keyof typeof TABS, Part[]> = {
  overview: [
    { needs: 'merchants:read', Panel: Profile },
    { needs: 'repairs:read', Panel: ProblemsPanel },
    { needs: 'merchants:read', Panel: TermsPanel },
    { needs: 'merchants:read', Panel: UsagePanel },
    { needs: 'merchants:read', Panel: AccountPanel },
  ],
  money: [
    { needs: 'money:read', Panel: Balance },
    { needs: 'money:read', Panel: StatementsPanel },
  ],
  catalogue: [
    { needs: 'merchants:read', Panel: Catalogue },
  ],
  members: [
    { needs: 'merchants:read', Panel: Members },
  ],
  activity: [
    { needs: 'activity:read', Panel: MerchantActivity },
  ],
};

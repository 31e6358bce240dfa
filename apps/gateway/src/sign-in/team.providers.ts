import { Attempts } from './attempts.js';
import { Invitations } from './invitations.js';
import { Logins } from './logins.js';
import { MemberMail } from './member-mail.js';
import { MemberSecrets } from './member-secrets.js';
import { MembersController } from './members.controller.js';
import { OwnSecurity } from './own-security.js';
import { SecurityController } from './security.controller.js';
import { SignInLinksController } from './sign-in-links.controller.js';
import { SignInLinks } from './sign-in-links.js';
import { Teams } from './teams.js';

export const TEAM_CONTROLLERS = [MembersController, SecurityController, SignInLinksController];

export const TEAM_PROVIDERS = [
  Attempts,
  Invitations,
  Logins,
  MemberMail,
  MemberSecrets,
  OwnSecurity,
  SignInLinks,
  Teams,
];

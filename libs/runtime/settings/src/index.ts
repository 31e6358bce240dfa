export * from './settings.js';
export * from './site.js';
export type { ClusterSettings } from './cluster-settings.js';
export { type MailSettings, sendsMail, type SmtpServer } from './mail-settings.js';
export type { OidcSettings, OperatorGrant } from './oidc-settings.js';
export { type Environment, SettingsReader } from './reader.js';

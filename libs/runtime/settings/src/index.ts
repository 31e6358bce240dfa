export * from './settings.js';
export * from './site.js';
export type { ClusterSettings } from './cluster-settings.js';
export type { MailSettings, SmtpServer } from './mail-settings.js';
export type { Environment } from './reader.js';

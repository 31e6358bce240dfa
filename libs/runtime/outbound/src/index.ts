export { CidrList } from '#libs/kernel';
export { isPublicAddress, mayConnect, type OutboundPolicy } from './address-guard.js';
export * from './outbound-client.js';
export { OutboundError, unreachable } from './outbound-error.js';
export { type OutboundResponse, readWhole } from './outbound-response.js';

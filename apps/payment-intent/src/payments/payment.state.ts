export type { Payment } from '#libs/contracts';

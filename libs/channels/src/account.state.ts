export type { ChannelAccount } from '#libs/contracts';

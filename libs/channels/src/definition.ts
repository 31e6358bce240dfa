import type { ChannelAppearance } from '#libs/web/wording';
import type { BillLayout } from './bills/layout.js';
import type {
  Channel,
  ChannelContext,
  CredentialField,
  Credentials,
  NoticeReply,
  Order,
} from './channel.js';

/** All that the gateway knows of a kind of channel. */
export interface ChannelDefinition {
  title: string;
  appearance: ChannelAppearance;
  defaultBaseUrl: string;
  currency: string;
  /** The most that one payment may be, in minor units of `currency`. The least is one. */
  maxAmount: number;
  /** What it allows of one order's refunds. `byHand`: it makes none itself. */
  refunds: { byHand?: boolean; maxCount?: number; withinDays?: number };
  /** The zone of its bills' days and times. */
  timeZone: string;
  credentialFields: CredentialField[];
  /**
   * Gets trimmed values of known fields. Throws `BadCredentials` with every problem. `identity` is the
   * account's public id at the channel, and `mode` says how it is verified.
   */
  inspect(credentials: Credentials, now: number): { identity: string; mode: string };
  /** The result is kept, so it may cache tokens and certificates. */
  connect(credentials: Credentials, context: ChannelContext): Channel;
  /** What makes the channel send the notice again. */
  noticeRefusal: NoticeReply;
  billLayout: BillLayout;
  /** A test-mode code in the channel's own format. Without it the sandbox shows an `itpay://` one. */
  sandboxQrCode?(order: Order): string;
}

export type SubscriptionWording = typeof ENGLISH;

export const ENGLISH = {
  title: 'Your subscription',
  states: {
    trial: 'Free trial',
    active: 'Active',
    ending: 'Cancelled',
    due: 'Payment due',
    ended: 'Ended',
  },
  plan: 'Plan',
  price: 'Price',
  wallet: 'Payment method',
  trialUntil: 'Free until',
  paidUntil: 'Paid until',
  forPeriod: (range: string): string => `For ${range}`,
  freeFor: (range: string): string => `Free trial: ${range}`,
  renews:
    'Nothing is charged automatically, and no reminder is mailed. Keep this page’s link, and come back to pay the next period.',
  renewsByMail: 'Nothing is charged automatically. You get a reminder by e-mail before it is due.',
  payingEarly: 'You are paying the next period early. If you leave it unpaid, nothing changes.',
  openLastPaid: 'Open your latest order',
  paidAhead: 'The next period is paid too.',
  payBy: (time: string): string => `Pay by ${time} to keep your subscription.`,
  endsOn: (time: string): string => `It ends on ${time}. You will get no further bills.`,
  sellerEnds: (time: string): string =>
    `It ends on ${time}. If you want to keep it, contact the seller.`,
  sellerSuspended:
    'The seller is not taking payments now. You keep your subscription meanwhile, and get the next bill when they are back.',
  sellerClosed: (time: string): string =>
    `The seller has closed, so it ends on ${time}. You will get no further bills.`,
  endedOn: (time: string): string => `It ended on ${time}.`,
  payDue: (amount: string): string => `Pay ${amount} now`,
  payEarly: 'Pay the next period now',
  addsTo: 'It is added to the end of the time that you have.',
  changeWallet: 'Change payment method',
  useWallet: (wallet: string): string => `Use ${wallet}`,
  replacesCode: 'The present QR code stops working. If you have paid it, do not pay again.',
  goBack: 'Go back',
  cancel: 'Cancel subscription',
  askToCancel: (plan: string): string => `Cancel “${plan}”?`,
  keepsUntil: (time: string): string => `You keep it until ${time}, and can undo this until then.`,
  endsNow: 'It ends now, and you owe nothing.',
  confirmCancel: 'Yes, cancel it',
  resume: 'Keep my subscription',
  subscribeAgain: 'Subscribe again',
  askSeller: 'To subscribe again, contact the seller.',
  hasChanged: 'Your subscription has changed since you last looked. This is how it stands now.',
  tooManyChanges: 'That is too many changes for now. Try again in an hour.',
  notAvailable: 'The seller cannot take this payment just now. Try again later.',
  trialPayment: { title: 'Your free trial', text: 'You were not charged for it.' },
  added: {
    title: 'Added to your subscription',
    text: 'Your e-mail address had this plan already, so this payment extends it by one period. Manage it from the page of an earlier payment.',
    textWithMail:
      'Your e-mail address had this plan already, so this payment extends it by one period. The link to manage it goes to that address.',
  },

  // The payment link
  trialDays: (days: number): string => `${days}-day free trial`,
  startTrial: (days: number): string => `Start your ${days}-day free trial`,
  trialTerms: (price: string): string =>
    `Then ${price}, if you choose to pay. One trial for each e-mail address.`,
  skipTrial: 'Skip the trial and pay now',
  backToTrial: 'Take the free trial instead',
  sendAgain: 'Send the link again',
  emailForTrial: 'The link to your trial is sent to this address.',
  mailSent: (email: string): string =>
    `Your link goes to ${email}. If that address has had a trial or subscribes already, the link opens that subscription. Look in your spam folder too.`,
  tooManyTrials: 'Too many trials were started from your network. Try again tomorrow, or pay now.',
  noTrial: 'The seller no longer offers this trial.',
  alreadyHave: (plan: string): string => `You already subscribe to “${plan}”.`,
  besides: (plan: string): string =>
    `You already subscribe to “${plan}”. This does not replace it.`,
  open: 'Open your subscription',
  another: 'Subscribe for someone else',
};

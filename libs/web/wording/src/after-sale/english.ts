export type AfterSaleWording = typeof AFTER_SALE_ENGLISH;

export const AFTER_SALE_ENGLISH = {
  // The buyer's address
  email: 'E-mail',
  emailOptional: 'E-mail (optional)',
  emailForReceipt: 'For your receipt, and to find your purchase again. The seller sees it too.',
  emailForPlan: 'For your receipts, and a reminder before each renewal. The seller sees it too.',
  emailForSeller:
    'The seller uses it to find your order if you need help. This site sends no mail, so keep the link of the next page.',
  emailMissing: 'Enter your e-mail address.',
  emailInvalid: 'Check the address. It should look like name@example.com.',
  receiptGoesTo: (address: string): string => `Your receipt goes to ${address}.`,
  testMail: 'In test mode, mail is not sent. It appears in the seller’s dashboard.',

  // The seller
  needHelp: 'Need help?',
  soldBy: (seller: string): string => `Sold by ${seller}`,
  helpPage: 'Help page',
  phone: 'Phone',
  noContact: 'The seller has given no contact details here. Reach them where you found the offer.',
  takingLong: {
    title: 'This is taking longer than usual',
    text: 'Your payment has arrived, so do not pay again. Your order may still appear here. You can ask the seller for it, with your payment ID.',
  },

  // Purchases on this device
  askToForget: (count: number, names: string): string =>
    `Forget ${count === 1 ? 'this purchase' : `these ${count} purchases`} of ${names}?`,
  forgetNote: 'This browser loses its links to them. Nothing is cancelled or refunded.',
  forgetFindable: 'You can find the paid ones again with your e-mail address.',
  forgetForGood:
    'Not all of them can be found again by e-mail. Open any that you still need, and keep its link.',
  keepThem: 'Keep',
  forgetThem: 'Forget',

  // Find my purchases
  findPurchases: 'Find my purchases',
  findIntro: (seller: string): string =>
    `Enter the address that you gave when you paid. It gets a link to all that you have bought from ${seller}.`,
  sendLink: 'Send me the link',
  checkMail: 'Check your mail',
  linkSent: (address: string): string =>
    `If ${address} has bought from this seller, a link is on its way. It works for 24 hours.`,
  noMailCame: 'No mail after a few minutes?',
  noMailSteps: [
    'Look in your spam folder.',
    'Try any other address that you may have used. One address gets at most three links an hour.',
    'If you paid without an address, send the seller the transaction number from your wallet.',
  ],
  askAgain: 'Try again, or use another address',
  sendsNoMail: {
    title: 'This site cannot send mail',
    text: 'Open the link of the page on which you paid. If you have lost it, send the seller your address, or the transaction number from your wallet.',
  },
  whichSeller: {
    title: 'Start from the seller’s link',
    text: 'Each seller’s purchases are kept apart. Open the payment link that you bought from, or any mail about your purchase, and choose “Find my purchases” there.',
  },
  yourPurchases: 'Your purchases',
  purchasesUntil: (time: string): string =>
    `This link works until ${time}. Keep it private: it opens all of these.`,
  purchasesExpired: {
    title: 'This link has expired',
    text: 'Ask for a new one below.',
  },
  purchasesNotFound: {
    title: 'This link is incomplete',
    text: 'Open the whole link from the mail, or ask for a new one.',
  },
  showPurchase: 'Show',
  hidePurchase: 'Hide',
  partlyRefunded: 'Partly refunded',
  viewReceipt: 'View the receipt',
  subscriptionPayments: 'Payments and receipts',
  manageSubscription: 'Manage the subscription',
  showOlder: 'Show older purchases',

  // New links and editions
  getNewLink: 'Get a new link',
  newLinksLeft: (count: number): string => `New links left: ${count}. A new link ends the old one.`,
  noNewLinks: 'You have no new links left. Ask the seller for one.',
  newLinkElsewhere: 'If you bought this, the page of your purchase is the place for a new link.',
  openPurchase: 'Open my purchase',
  newLink: 'New link',
  editionWaiting: { title: 'A new edition is waiting for you', text: 'It costs nothing more.' },
  getEdition: 'Get the new edition',
  endedByRefund: 'No longer available after the refund',
  newEdition: 'New edition',
};

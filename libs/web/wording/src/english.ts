import { AFTER_SALE_ENGLISH } from './after-sale/english.js';
import { CATALOGUE_ENGLISH } from './catalogue/english.js';

export interface Message {
  title: string;
  text?: string;
}

export type Wording = typeof ENGLISH;

export const ENGLISH = {
  ...AFTER_SALE_ENGLISH,
  ...CATALOGUE_ENGLISH,
  locale: 'en',
  ownName: 'English',
  language: 'Language',
  poweredBy: 'Powered by ItPay',
  testMode: 'Test mode',
  loading: 'Loading…',
  offline: 'No connection. This page will catch up by itself.',
  unreachable: 'No connection. Check it and try again.',
  tooMany: 'Too many tries. Wait a minute and try again.',
  wentWrong: 'That did not work. Please try again.',
  notAnswering: 'The service is not answering. Nothing is lost: try again in a minute.',
  tryAgain: 'Try again',
  pageNotFound: {
    title: 'There is no page at this address',
    text: 'Open the whole link that you were given, or ask the seller for it again.',
  },
  pageFailed: {
    title: 'This page cannot be shown just now',
    text: 'Nothing is lost. Try again in a minute.',
  },
  needsScripts: {
    title: 'This page needs JavaScript',
    text: 'It is turned off, or did not load. Reload the page, or open its link in another browser.',
  },
  copy: 'Copy',
  copied: 'Copied',
  notCopied: 'Could not copy',
  copyLink: 'Copy link',
  intervals: {
    daily: 'per day',
    weekly: 'per week',
    monthly: 'per month',
    yearly: 'per year',
  } as Record<string, string>,

  // The payment link
  linkNotFound: {
    title: 'This payment link does not work',
    text: 'Check the address, or ask the seller for a new link.',
  },
  noLongerSold: {
    title: 'This is no longer on sale',
    text: 'If you have bought it, “Find my purchases” still leads to it.',
  },
  paused: {
    title: 'Sales are paused',
    text: 'The seller is not taking orders now. Please come back later.',
  },
  notSelling: {
    suspended: {
      title: 'This seller is not taking orders now',
      text: 'What you have already bought still works. Please come back later.',
    },
    closed: {
      title: 'This seller has closed',
      text: 'What you have already bought still works. If you need help with it, contact the seller.',
    },
  },
  soldOut: {
    title: 'Sold out',
    text: 'Come back later, or ask the seller when there will be more.',
  },
  nothingOnSale: { title: 'Nothing is on sale here yet', text: 'The seller has not set a price.' },
  noWallet: {
    title: 'This cannot be paid for yet',
    text: 'The seller has not connected a wallet that takes this currency.',
  },
  chooseOffer: 'Choose an option',
  yourOrder: 'Your order',
  oneTime: 'One-time purchase',
  chooseWallet: 'Payment method',
  pay: (amount: string): string => `Pay ${amount}`,
  nextStep: 'Next, you get a QR code to scan.',
  renewal: 'You pay each period with a new QR code. Nothing is charged automatically.',
  allHeld: 'The last ones are held for unfinished payments. Try again in a few minutes.',
  holdLimit:
    'You, or others on your network, have unfinished payments for this. Finish one, or try again in a few minutes.',
  priceChanged:
    'The seller has changed the prices. Nothing was charged. Check your choice and its price before you pay.',
  priceNow: (was: string, now: string): string =>
    `The price has changed from ${was} to ${now}. Nothing was charged.`,
  pausedForRepair: {
    title: 'Sales are paused while the seller repairs the file',
    text: 'You have not been charged. If you bought it earlier, nothing is lost: your link works again after the repair.',
  },
  outage: (wallet: string): string => `${wallet} is not answering. Try again in a minute.`,
  outageUse: (wallet: string, others: string): string =>
    `${wallet} is not answering. Choose ${others}, or try again in a minute.`,
  walletRefused: (wallet: string): string =>
    `The seller cannot take this payment through ${wallet} now.`,
  recent: 'Your recent purchases',
  unpaid: 'Unpaid',
  paid: 'Paid',
  refunded: 'Refunded',
  showAll: 'Show all',
  forget: 'Forget these on this device',

  // Paying
  checkoutNotFound: {
    title: 'This checkout link is incomplete',
    text: 'Open the whole link that you were given, or ask the seller for it again.',
  },
  scanWith: (wallet: string): string => `Scan with ${wallet}`,
  scanWithBank: (wallet: string): string => `Scan with your banking app (${wallet})`,
  qrCode: 'QR code',
  waitingForPayment: 'Waiting for payment',
  expiresAt: (time: string): string => `Pay by ${time}`,
  expiresIn: (time: string): string => `Expires in ${time}`,
  simulate: 'Simulate payment',
  testNote: 'This is a test. No wallet can pay this code, and no money moves.',
  samePhone: 'Paying on this phone?',
  saveAndScan:
    'Save the code or take a screenshot, and pick that image in your app’s scanner. Then come back here.',
  cameraOnly: (wallet: string): string =>
    `${wallet} reads this code only through the camera. Open this page on another screen, and scan it there.`,
  saveImage: 'Save image',
  openApp: (wallet: string): string => `Open ${wallet}`,
  otherWay: 'Choose another way to pay',
  replacesUnpaid:
    'This replaces your unpaid order, and anything held for you stays yours. If you have paid it, do not pay again.',
  willCharge: (amount: string): string => `Your wallet will charge ${amount}.`,
  endings: {
    expired: {
      title: 'This payment has expired',
      text: 'If you have just paid, do not pay again: this page changes when the money arrives.',
    },
    cancelled: {
      title: 'This payment was cancelled',
      text: 'If you have just paid, do not pay again: this page changes when the money arrives.',
    },
    failed: {
      title: 'This payment failed',
      text: 'If your wallet shows a charge, give the seller the payment ID below.',
    },
  },
  startAgain: 'Start again',
  returnToSeller: 'To try again, go back to the seller.',

  // The receipt
  paymentReceived: 'Payment received',
  thanks: 'Thank you for your purchase.',
  lateNote: 'It arrived late, and has been accepted.',
  paymentRefunded: 'Payment refunded',
  refundNote: (amount: string): string => `The seller has refunded ${amount}.`,
  receipt: 'Receipt',
  seller: 'Seller',
  amountPaid: 'Amount paid',
  price: 'Price',
  paidWith: 'Paid with',
  paidAt: 'Date',
  paymentId: 'Payment ID',
  print: 'Print',
  comeBack: 'This page’s link brings you back here. Keep it private: it opens your purchase.',

  // Deliveries
  deliveryOf: (nth: number, count: number): string => `Delivery ${nth} of ${count}`,
  nonePromised: {
    title: 'The seller takes it from here',
    text: 'Anything that they deliver through this page will appear here.',
  },
  preparing: {
    title: 'Preparing your order',
    text: 'It will appear here. You can close this page and come back.',
  },
  ready: 'Your file is ready',
  download: 'Download',
  downloading: {
    title: 'Your download has started',
    text: 'If it breaks off, resume it or press the button again.',
  },
  downloaded: 'This file has been downloaded',
  usedUp: {
    title: 'This file has been downloaded',
    text: 'Only the browser that got it can fetch it again, and only for a short time. If you do not have it, you need a new link.',
  },
  sent: 'Your file has been sent',
  againUntil: (time: string): string =>
    `If it did not arrive whole, download it again in this browser by ${time}.`,
  downloadAgain: 'Download again',
  brokeOff: { title: 'The download broke off', text: 'Your link still works. Download it again.' },
  downloadingElsewhere: {
    title: 'This file is being downloaded',
    text: 'If that download breaks off, you can start it again here.',
  },
  notStarted:
    'The download did not start. Allow downloads for this page, or open it in another browser.',
  awaitingRepair: {
    title: 'The seller’s copy of this file is damaged',
    text: 'The seller has been told. Nothing is lost: your link works again after the repair.',
  },
  takenDown: {
    title: 'This file has been taken down',
    text: 'The platform no longer serves it. Contact the seller about a refund or a replacement.',
  },
  invalidLink: {
    title: 'This link is incomplete or has been altered',
    text: 'Open the whole link that you were given, or ask the seller for it again.',
  },
  previewRefused: { title: 'This link is for its buyer', text: 'Open it in your browser.' },
  quoteToSeller: 'If you need help, give the seller this payment ID.',
  once: 'It can be downloaded once.',
  copiesLeft: (count: number): string => `Downloads left: ${count}`,
  availableUntil: (time: string): string => `Available until ${time}`,
  delayed: 'Getting your link. This can take a minute.',
  inChatApp: 'This app may not save files. Open this page in your browser from its menu first.',
  askSeller: 'If you do not have your goods, contact the seller.',
  deliveryExpired: {
    title: 'This download has expired',
    text: 'Get a new link on the page of your purchase, or ask the seller.',
  },
  replaced: {
    title: 'This link has been replaced',
    text: 'A newer link was issued. You will find it on the page of your purchase.',
  },
  revoked: {
    title: 'The seller has withdrawn this delivery',
    text: 'If you did not expect that, contact the seller.',
  },
  deliveryFailed: {
    title: 'This could not be delivered',
    text: 'Contact the seller, and give the payment ID below.',
  },
  sellerDelivered: 'The seller has delivered your order',
  openOrder: 'Open your order',
  keysReady: 'Your order is ready',
  partlyDelivered: {
    title: 'Part of your order is ready',
    text: 'For the rest, contact the seller.',
  },
  keysExpired: 'This order is no longer shown',
  itemPending: 'Waiting for the seller…',
  itemOutOfStock: 'This item is out of stock.',
  itemFailed: 'The seller could not deliver this item.',
  shortfall: (missing: number, ordered: number): string =>
    `The seller has sent ${ordered - missing} of ${ordered}, and has been told. The rest will appear here when they send it.`,
  moreLines: (count: number): string => `The text file has ${count} more.`,
  saveKeys: 'Save as a text file',
  confirmAsk: 'Did you get what you ordered?',
  confirm: 'Confirm delivery',
  confirmed: 'You have confirmed this delivery',
  deliveryReceipt: 'Proof of delivery',
  deliveredAt: 'Delivered',
  deliveryId: 'Delivery ID',
  saveReceipt: 'Save the signed receipt',

  // Encrypted files
  encrypted:
    'This file is encrypted, so that only your private key opens it. It is decrypted on this device, and the key is sent nowhere.',
  privateKey: 'Your private key',
  keyFile: 'Or choose the file that holds it, such as itpay.key',
  decrypt: 'Download and decrypt',
  keepOpen: 'Keep this page open until the file is saved.',
  decrypted: 'The file is decrypted. Look for it in your downloads.',
  saveAgain: 'Save it again',
  decryptionProblems: {
    malformedKey: 'That is not a private key. Give the 44 characters from your key file.',
    publicKey: 'That is your public key. Give the private key that belongs to it.',
    wrongKey: 'This file was encrypted for another key. Your download has not been used.',
    brokeOff: 'The download broke off. Press the button again to get the rest.',
    altered: 'The file was damaged on its way, and has not been saved. Try again.',
  },
  tooLargeToDecrypt:
    'This file is encrypted, and is too large to decrypt in a browser. Download it to a computer that has your private key.',
  withCommand: 'Decrypt it on a computer',
  downloadEncrypted: 'Download the encrypted file',
  runCommand: 'Open the saved .enc file with this command, naming that file and your key file:',
  copyCommand: 'Copy the command',
};

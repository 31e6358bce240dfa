export type LicenseWording = typeof ENGLISH;

export const ENGLISH = {
  title: (ending: string): string => `Devices that use the key ending in ${ending}`,
  manage: 'Manage your licence',
  key: 'Licence key',
  showDevices: 'Show its devices',
  unknownKey:
    'No licence has this key. Check it for a typing mistake: it has 25 letters and digits.',
  loading: 'Checking this licence…',
  used: (count: number, limit: number): string =>
    `${count} of ${limit} ${limit === 1 ? 'seat' : 'seats'} in use.`,
  usedWithoutLimit: (count: number): string =>
    `In use on ${count} ${count === 1 ? 'device' : 'devices'}.`,
  unused: 'Enter the key in the app to activate it.',
  full: 'To use it on another device, free a seat first.',
  validUntil: (time: string): string => `Valid until ${time}.`,
  renews: 'Valid for as long as your subscription.',
  ended: {
    expired: 'This licence has expired. Ask the seller how to extend it.',
    subscription_ended: 'This licence ended with its subscription.',
    refunded: 'This licence was refunded, and no longer works.',
    revoked: 'The seller has revoked this licence. Ask them if that is a mistake.',
  },
  unnamed: 'Unnamed device',
  since: (date: string): string => `Since ${date}`,
  free: 'Free seat',
  freeOf: (device: string): string => `Free seat: ${device}`,
  askToFree: (device: string): string => `Free the seat of ${device}?`,
  freeing: 'The app stops working there. You can activate it again while a seat is free.',
  keep: 'Keep it',
  freed: (device: string): string => `The seat of ${device} is free.`,
  showAll: (count: number): string => `Show all ${count} devices`,
  file: 'Licence file',
  fileOf: (device: string): string => `Licence file: ${device}`,
  fileSaved: (date: string): string =>
    `The file is for apps that work offline. It is good until ${date}; get a new one here before then.`,
  refresh: 'Refresh',
};

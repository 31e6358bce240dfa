import type { Values } from './formats.js';

const TITLES = {
  20000: 'Service Currently Unavailable',
  40001: 'Missing Required Arguments',
  40002: 'Invalid Arguments',
  40004: 'Business Failed',
};

/** An error reply, thrown from wherever it is decided. */
export class Rejection extends Error {
  readonly reply: Values;

  constructor(code: keyof typeof TITLES, subCode: string, message: string) {
    super(message);
    this.reply = { code: String(code), msg: TITLES[code], sub_code: subCode, sub_msg: message };
  }
}

export function businessFailure(reason: string, message: string): Rejection {
  return new Rejection(40004, `ACQ.${reason}`, message);
}

export function invalid(field: string): Rejection {
  return businessFailure('INVALID_PARAMETER', `参数无效：${field}`);
}

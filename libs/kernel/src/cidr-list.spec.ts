import { expect, it } from 'vitest';
import { CidrList } from './cidr-list.js';

const list = CidrList.parse(' 10.0.0.0/8, 192.0.2.7 ,fd00::/8,::1,::ffff:172.16.0.0/108,');

it.each([
  '10.0.0.0',
  '10.255.255.255',
  '192.0.2.7',
  'FD12::1',
  'fd00::1%eth0',
  '0:0:0:0:0:0:0:1',
  '::ffff:10.1.2.3',
  '::ffff:a01:203',
  '172.31.0.1',
])('has %s', (address) => {
  expect(list.has(address)).toBe(true);
});

it.each(['11.0.0.0', '192.0.2.8', 'fe00::1', '::2', '172.32.0.1', '::10.1.2.3'])(
  'lacks %s',
  (address) => {
    expect(list.has(address)).toBe(false);
  },
);

it.each(['', 'localhost', '10.1', '0xa.0.0.1', '10.0.0.1:80', '[::1]', '10.0.0.0/8'])(
  'does not take "%s" for an address',
  (text) => {
    expect(CidrList.parse('0.0.0.0/0,::/0').has(text)).toBe(false);
  },
);

it('keeps the families apart, and may be empty', () => {
  expect(CidrList.parse('::/0').has('10.0.0.1')).toBe(false);
  expect(CidrList.parse('0.0.0.0/0').has('::1')).toBe(false);
  expect(CidrList.parse('').has('127.0.0.1')).toBe(false);
});

it.each(['10.0.0.0/33', '::/129', '10.0.0.0/', '/8', '10.0.0.0/8/8', '10/8', '010.0.0.1', 'lan'])(
  'names the bad entry %s',
  (entry) => {
    expect(() => CidrList.parse(`127.0.0.1, ${entry}`)).toThrow(`"${entry}"`);
  },
);

it('writes itself in a form that reads back as the same list', () => {
  expect(list.toString()).toBe('10.0.0.0/8,192.0.2.7/32,fd00::/8,::1/128,172.16.0.0/12');
  expect(CidrList.parse(list.toString())).toEqual(list);
  expect(CidrList.parse('').toString()).toBe('');
});

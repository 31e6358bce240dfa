import { expect, it } from 'vitest';
import { mayTryHost } from './address-guard.js';
import { CidrList, isPublicAddress, mayConnect } from './index.js';

const policy = (allowPublic: boolean, allowed = '') => ({
  allowPublic,
  allowed: CidrList.parse(allowed),
});

it.each([
  ['private', ['10.0.0.1', '172.16.0.1', '172.31.255.255', '192.168.0.1', 'fc00::1', 'fec0::1']],
  ['loopback', ['127.0.0.1', '127.255.255.254', '::1']],
  ['link-local', ['169.254.0.1', 'fe80::1', 'fe80::1%eth0']],
  ['carrier-grade NAT', ['100.64.0.0', '100.127.255.255']],
  ['multicast', ['224.0.0.1', '239.255.255.255', 'ff02::1']],
  ['reserved IPv4', ['192.0.0.1', '192.0.2.1', '198.18.0.1', '240.0.0.1', '255.255.255.255']],
  ['reserved IPv6', ['2001:db8::1', '3fff::1', '100::1', '4000::1']],
  ['unspecified', ['0.0.0.0', '0.1.2.3', '::']],
  ['IPv4-mapped', ['::ffff:127.0.0.1', '::ffff:7f00:1', '::ffff:11.0.0.1', '::ffff:0:7f00:1']],
  ['IPv4-compatible', ['::127.0.0.1', '::7f00:1', '::11.0.0.1']],
  ['NAT64', ['64:ff9b::7f00:1', '64:ff9b:1::1']],
  ['6to4', ['2002:7f00:1::1']],
  ['Teredo', ['2001:0:1::1']],
  ['malformed', ['', 'shop.example', '11.1', '0x0b.0.0.1']],
])('takes no %s address for public', (_, addresses) => {
  expect(addresses.filter(isPublicAddress)).toEqual([]);
});

it.each(['11.0.0.1', '100.128.0.0', '172.15.255.255', '172.32.0.0', '2400::1', '2a00::1'])(
  'takes %s for public',
  (address) => {
    expect(isPublicAddress(address)).toBe(true);
  },
);

it.each([
  [true, '', '11.0.0.1', true],
  [true, '', '10.0.0.1', false],
  [true, '10.0.0.0/8', '10.0.0.1', true],
  [false, '', '11.0.0.1', false],
  [false, '10.0.0.0/8', '10.0.0.1', true],
  [false, '10.0.0.0/8', '::ffff:10.0.0.1', true],
  [false, '11.0.0.0/8', '11.0.0.1', true],
])('with public %s and "%s" allowed, connecting to %s is %s', (open, allowed, address, verdict) => {
  expect(mayConnect(policy(open, allowed), address)).toBe(verdict);
});

it.each([
  [true, '', 'shop.example', true],
  [true, '', 'localhost', false],
  [true, '', '127.0.0.1', false],
  [false, '0.0.0.0/0', 'shop.example', false],
  [false, '127.0.0.1', 'shop.localhost', false],
  [false, '127.0.0.1', 'localhost', true],
  [false, '::1', 'localhost', true],
])('with public %s and "%s" allowed, trying %s is %s', (open, allowed, host, verdict) => {
  expect(mayTryHost(policy(open, allowed), host)).toBe(verdict);
});

import { Refusal, type Scope } from '#libs/kernel';

export function testModeOnly(owner: Scope): Scope {
  if (owner.livemode) throw new Refusal('test_mode_only', 'The sandbox takes test keys only.');
  return owner;
}

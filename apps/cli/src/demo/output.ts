import { styleText } from 'node:util';
import { OperatorError } from '#libs/kernel';

export function heading(text: string): void {
  console.log(`\n${styleText('bold', text)}`);
}

export function note(text: string): void {
  console.log(`  ${styleText('dim', text)}`);
}

export function check(holds: boolean, claim: string): void {
  console.log(`  ${holds ? styleText('green', '✓') : styleText('red', '✗')} ${claim}`);
  if (!holds) throw new OperatorError(`This check failed: ${claim}`);
}

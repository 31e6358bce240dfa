// Preloaded into a gateway under test. Its system clock is as far ahead as a file says, from each SIGUSR2 on.
import { readFileSync } from 'node:fs';
import './shifted-clock.js';

function jump() {
  process.env.TEST_CLOCK_SHIFT_MS = readFileSync(process.env.TEST_CLOCK_FILE, 'utf8');
}

jump();
process.on('SIGUSR2', () => {
  jump();
  console.error('{"msg":"system clock set"}');
});

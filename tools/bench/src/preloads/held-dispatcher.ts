// Keeps webhook-dispatcher off the bus until SIGUSR2, so that a backlog builds up as in an outage.
import { once } from 'node:events';
import { LogBus } from '#libs/adapters/embedded';

const released = once(process, 'SIGUSR2');
// oxlint-disable-next-line typescript/unbound-method -- it is given its `this` below
const { consume } = LogBus.prototype;

LogBus.prototype.consume = async function (consumer, handle, signal): Promise<void> {
  if (consumer === 'webhook-dispatcher') await Promise.race([released, once(signal, 'abort')]);
  await consume.call(this, consumer, handle, signal);
};

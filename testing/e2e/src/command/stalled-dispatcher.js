// Preloaded into an unbundled gateway, it holds webhook-dispatcher's consumer at the first delivery until SIGUSR2.
import { once } from 'node:events';
import { Routes } from '../../../../dist/apps/webhook-dispatcher/src/routing/routes.js';

const released = once(process, 'SIGUSR2');
const { targetsOf } = Routes.prototype;

Routes.prototype.targetsOf = async function (event, source) {
  if (event.eventType === 'delivery.ready') await released;
  return targetsOf.call(this, event, source);
};

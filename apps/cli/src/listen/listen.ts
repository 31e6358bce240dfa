import { OperatorError } from '#libs/kernel';
import type { Environment } from '#libs/runtime/settings';
import { ItPay } from '#libs/sdk';
import { testKey } from '../client/credentials.js';
import { gatewayUrl } from '../client/gateway-url.js';
import { interruptSignal } from '../run-command.js';
import { printable, printJson } from '../terminal.js';
import { Forwarder } from './forwarder.js';
import { Listener } from './listener.js';
import { parseTarget } from './target.js';
import { jsonLines, textLines } from './event-printer.js';

export interface ListenOptions {
  forwardTo?: string;
  events?: string[];
  header?: string[];
  skipVerify?: boolean;
  after?: string;
  printSecret?: boolean;
  apiKeyFile?: string;
  url?: string;
  json?: boolean;
}

/** Resolves when the user ends it. */
export async function listen(options: ListenOptions, environment: Environment): Promise<void> {
  const url = gatewayUrl(options.url, environment);
  const apiKey = await testKey(options.apiKeyFile, environment);
  const { forwardTo, events, header, skipVerify } = options;
  if (forwardTo === undefined && (header ?? skipVerify)) {
    throw new OperatorError('--header and --skip-verify need --forward-to.');
  }
  const target = forwardTo === undefined ? undefined : parseTarget(forwardTo, header ?? []);
  // The list of types comes with server code, which is slow to load.
  const takes = events ? (await import('./event-filter.js')).eventFilter(events) : () => true;
  const api = new ItPay({ url, apiKey, maxRetries: 0 });
  if (options.printSecret) {
    const { webhook_secret } = await api.webhooks.revealSecrets();
    if (options.json) printJson({ webhook_secret });
    else console.log(printable(webhook_secret));
    return;
  }
  await using forwarder = target && new Forwarder(target, skipVerify === true);
  const printer = options.json ? jsonLines : textLines;
  const listening = { api, url, forwarder, takes, printer, signal: interruptSignal() };
  await new Listener(listening).run(options.after);
}

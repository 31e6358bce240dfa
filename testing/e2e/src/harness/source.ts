import type { IncomingMessage, ServerResponse } from 'node:http';
import { serve } from './server.js';

const DRIP_EVERY_MS = 100;

type Answer = (response: ServerResponse, nth: number, request: IncomingMessage) => unknown;

/** A merchant's file server, which counts its requests. `nth` is 1 for the first. */
export async function startSource(answer: Answer, filename = 'report.pdf') {
  const source = { url: '', requests: 0, openRequests: 0 };
  const origin = await serve((request, response) => {
    source.openRequests++;
    response.once('close', () => source.openRequests--);
    answer(response, ++source.requests, request);
  });
  source.url = `${origin}/${filename}`;
  return source;
}

export function sourceOf(file: Buffer) {
  return startSource((response) => response.end(file));
}

/** Sends half of the file, then drips just enough not to count as stalled until it is released. */
export async function heldSourceOf(file: Buffer) {
  let isHeld = true;
  const source = await startSource((response) => {
    let sent = file.length >> 1;
    response.write(file.subarray(0, sent));
    const drip = setInterval(() => {
      if (isHeld) return void response.write(file.subarray(sent, ++sent));
      clearInterval(drip);
      response.end(file.subarray(sent));
    }, DRIP_EVERY_MS);
    response.once('close', () => clearInterval(drip));
  });
  return Object.assign(source, { release: () => void (isHeld = false) });
}

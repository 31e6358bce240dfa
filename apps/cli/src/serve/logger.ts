import { hostname } from 'node:os';
import { pino } from 'pino';
import { currentContext, exactTime, type Logger } from '#libs/kernel';
import type { LogLevel } from '#libs/runtime/settings';
import { LogOutput } from './log-output.js';

/** JSON lines on standard error, which leaves standard output to what a person is meant to read. */
export function createLogger(level: LogLevel, service?: string): Logger {
  return pino(
    {
      level,
      base: { pid: process.pid, hostname: hostname(), service },
      timestamp: () => `,"time":"${exactTime(Date.now())}"`,
      formatters: { level: (label) => ({ level: label }) },
      mixin() {
        const { correlationId, traceparent } = currentContext() ?? {};
        return { request_id: correlationId, trace_id: traceparent?.split('-')[1] };
      },
    },
    new LogOutput(),
  );
}

import type { Env, Itpay } from './process.js';

/** One shape of the product. Tests reach it through `TestGateway` and never ask which it is. */
export interface Installation {
  /** Starts every service on the same data as before, and resolves with the public port. */
  start(env: Env, clockShiftMs: number): Promise<number>;
  /** The processes of the latest start. */
  readonly processes: Itpay[];
  /** Everything in goods storage. */
  blobs(): Promise<{ key: string; size: number; read(): Promise<Buffer> }[]>;
  /** The whole event log. */
  events(): Promise<
    { stream: string; revision: number; id: string; type: string; data: any; metadata: any }[]
  >;
  /** What points an operator's command at it. */
  settings(): Promise<Env>;
  /** Every byte that it has stored, by store. */
  rawStorage(): Promise<Record<string, Buffer>>;
  remove(): Promise<void>;
}

import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

export class ConnectionLost extends Error {
  override readonly name = 'ConnectionLost';
}

/** One response's worth of goods. Nothing is written, headers included, until there are bytes. */
export class Transfer {
  bytesSent = 0;

  constructor(
    private readonly response: ServerResponse,
    private readonly socket: Socket,
    private readonly status: number,
    private readonly headers: OutgoingHttpHeaders,
  ) {}

  get hasBegun(): boolean {
    return this.response.headersSent;
  }

  assertConnected(): void {
    if (!this.socket.writable) throw new ConnectionLost();
  }

  /** Resolves when the kernel has the bytes. Node drops the callback if the socket is gone. */
  write(bytes: Buffer): Promise<void> {
    return new Promise((resolve, reject) => {
      const lost = (): void => reject(new ConnectionLost());
      if (this.socket.destroyed) {
        lost();
        return;
      }
      this.begin();
      this.bytesSent += bytes.length;
      this.socket.once('close', lost);
      this.response.write(bytes, (error) => {
        this.socket.off('close', lost);
        if (error) lost();
        else resolve();
      });
    });
  }

  finish(tail: Buffer): void {
    this.begin();
    this.response.end(tail);
  }

  abort(): void {
    // A reset also discards what the kernel has yet to send, which can be megabytes.
    if (!this.socket.destroyed) this.socket.resetAndDestroy();
  }

  private begin(): void {
    if (!this.hasBegun) this.response.writeHead(this.status, this.headers);
  }
}

import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';

export class LoopbackServer {
  /** Empty until it has started. */
  url = '';
  private readonly http: Server;

  constructor(serve: (request: IncomingMessage, response: ServerResponse) => Promise<void>) {
    // Idle connections stay open, since closing one can race with its next request.
    this.http = createServer({ keepAliveTimeout: 0 }, (request, response) => {
      serve(request, response).catch((error: unknown) => {
        response.writeHead(500).end(String(error));
      });
    });
  }

  async start(): Promise<void> {
    await once(this.http.listen(0, '127.0.0.1'), 'listening');
    this.url = `http://127.0.0.1:${(this.http.address() as AddressInfo).port}`;
  }

  async stop(): Promise<void> {
    const closed = new Promise((resolve) => this.http.close(resolve));
    this.http.closeAllConnections();
    await closed;
  }
}

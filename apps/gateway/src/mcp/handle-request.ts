import {
  createMcpHandler,
  isLegacyRequest,
  type McpServer,
  WebStandardStreamableHTTPServerTransport,
} from '@modelcontextprotocol/server';
import type { Json } from '#libs/kernel';

export interface McpAnswer {
  status: number;
  headers: Record<string, string>;
  text?: string;
}

/** Answers one request, in whichever revision of the protocol it is. */
export async function handleMcpRequest(
  createServer: () => McpServer,
  request: Request,
  parsedBody: Json,
): Promise<McpAnswer> {
  if (await isLegacyRequest(request, parsedBody)) {
    // The SDK's own way to serve the older revisions answers with an event stream, not with JSON.
    const server = createServer();
    const transport = new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
    await server.connect(transport);
    return read(transport.handleRequest(request, { parsedBody })).finally(() => server.close());
  }
  const handler = createMcpHandler(createServer, { legacy: 'reject', maxSubscriptions: 0 });
  return read(handler.fetch(request, { parsedBody })).finally(() => handler.close());
}

async function read(response: Promise<Response>): Promise<McpAnswer> {
  const answer = await response;
  const text = answer.body ? await answer.text() : undefined;
  return { status: answer.status, headers: Object.fromEntries(answer.headers), text };
}

import { expect, it } from 'vitest';
import { loopbackClient, ok, redirect, serve } from './loopback.fixtures.js';

it('follows a redirect to a chunked body', async () => {
  const target = await serve((response) => response.write('go', () => response.end('ods')));
  const source = await serve(redirect(target.url));
  expect(await loopbackClient().read(source.url, { maxRedirects: 1 })).toBe('goods');
});

it('returns a redirect as it is when none may be followed', async () => {
  const server = await serve(redirect('/elsewhere'));
  const response = await loopbackClient().call(server.url, { maxRedirects: 0 });
  expect([response.status, response.header('location')]).toEqual([302, '/elsewhere']);
  expect(server.requests).toHaveLength(1);
});

it('returns a redirect that names no location', async () => {
  const server = await serve((response) => response.writeHead(302).end());
  expect((await loopbackClient().call(server.url)).status).toBe(302);
});

it('gives up on a loop', async () => {
  const server = await serve(redirect('/'));
  const call = loopbackClient().call(server.url, { maxRedirects: 3 });
  await expect(call).rejects.toMatchObject({ code: 'too_many_redirects' });
  expect(server.requests).toHaveLength(4);
});

it('does not follow a redirect to a refused address', async () => {
  const refused = await serve(ok, '127.0.0.2');
  const source = await serve(redirect(refused.url));
  const call = loopbackClient().call(source.url);
  await expect(call).rejects.toMatchObject({ code: 'address_refused' });
  expect(refused.connections.total).toBe(0);
});

it.each(['data:,hello', 'http://['])('does not follow a redirect to %s', async (location) => {
  const source = await serve(redirect(location));
  await expect(loopbackClient().call(source.url)).rejects.toMatchObject({
    code: 'invalid_url',
    message: 'The redirect from 127.0.0.1 is not a valid http or https address.',
  });
});

it("does not wait for a redirect's body", async () => {
  const target = await serve(ok);
  const source = await serve((response) =>
    response.writeHead(302, { location: target.url }).write('never ends'),
  );
  expect(await loopbackClient().read(source.url)).toBe('ok');
  await expect.poll(() => source.connections.open).toBe(0);
});

it('follows a location sent as unescaped UTF-8', async () => {
  const target = await serve(ok);
  const source = await serve((_, { socket }) =>
    socket.end(`HTTP/1.1 302 Found\r\nLocation: ${target.url}/报告.pdf\r\n\r\n`),
  );
  await loopbackClient().read(source.url);
  expect(target.requests[0]?.url).toBe(encodeURI('/报告.pdf'));
});

it('keeps credentials within their origin', async () => {
  const other = await serve(ok);
  const home = await serve((response, request) =>
    redirect(request.url === '/' ? '/moved' : other.url)(response, request),
  );
  const headers = { Cookie: 'a=1', Accept: 'text/csv' };
  await loopbackClient().read(home.url.replace('//', '//me:pw@'), { headers });
  const seen = [...home.requests, ...other.requests].map(({ headers: received }) => [
    received.authorization,
    received.cookie,
    received.accept,
  ]);
  const atHome = [`Basic ${btoa('me:pw')}`, 'a=1', 'text/csv'];
  expect(seen).toEqual([atHome, atHome, [undefined, undefined, 'text/csv']]);
});

it.each([
  [301, 'GET', '', undefined],
  [302, 'GET', '', undefined],
  [303, 'GET', '', undefined],
  [307, 'POST', '{}', 'application/json'],
  [308, 'POST', '{}', 'application/json'],
])('follows a %i to a POST with a %s', async (status, method, body, contentType) => {
  const target = await serve(ok);
  const source = await serve(redirect(target.url, status));
  const headers = { 'Content-Type': 'application/json' };
  await loopbackClient().read(source.url, { method: 'POST', headers, body: '{}' });
  expect(target.requests).toMatchObject([{ method, body }]);
  expect(target.requests[0]?.headers['content-type']).toBe(contentType);
});

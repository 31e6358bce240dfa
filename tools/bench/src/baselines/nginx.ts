import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { freePort, ServerProcess, type Tools } from '#testing/local-servers';
import { send } from '../rig/http.js';
import { until } from '../rig/waiting.js';

export const NGINX_TOOLS: Tools = { nginx: 'apt install nginx-light' };

const TEMP_PATHS = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];

/** Serves the folder with sendfile. */
export async function startNginx(folder: string): Promise<AsyncDisposable & { url: string }> {
  const url = `http://127.0.0.1:${await freePort()}`;
  const settings = join(folder, 'nginx.conf');
  await writeFile(
    settings,
    `daemon off; master_process off; pid nginx.pid; error_log stderr notice; events {}
     http {
       sendfile on; tcp_nopush on; access_log off;
       ${TEMP_PATHS.map((name) => `${name}_temp_path .;`).join(' ')}
       server { listen ${new URL(url).host}; root .; }
     }`,
  );
  const server = new ServerProcess({
    name: 'nginx',
    command: 'nginx',
    args: ['-p', folder, '-c', settings, '-e', 'stderr'],
    ready: /event method/,
  });
  await server.start();
  const answers = (): Promise<boolean> =>
    send(`${url}/`).then(
      () => true,
      () => false,
    );
  await until('nginx answers', answers);
  return { url, [Symbol.asyncDispose]: () => server.stop() };
}

import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };

/** The headers without which a page has no SharedArrayBuffer, and only a coarse clock. */
export const ISOLATED = {
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-embedder-policy': 'require-corp',
};

/** Serves the pages, scripts and styles under `root` to this machine only. */
export async function serve(root, { port = 0, headersFor = () => ({}), onPost } = {}) {
  const server = createServer(async (request, response) => {
    if (onPost && request.method === 'POST') return onPost(request, response);
    // The URL parser has resolved every `..`, and nothing is decoded after it.
    const url = new URL(request.url, 'http://localhost');
    const path = url.pathname.replace(/\/$/, '/index.html');
    const type = TYPES[extname(path)];
    const body = type && (await readFile(join(root, path)).catch(() => undefined));
    if (body) response.writeHead(200, { 'content-type': type, ...headersFor(url) }).end(body);
    else response.writeHead(404).end('Not found');
  });
  await new Promise((resolve, reject) =>
    server.once('error', reject).listen(port, '127.0.0.1', resolve),
  );
  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    close: () => server.close().closeAllConnections(),
  };
}

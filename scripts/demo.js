import { fileURLToPath } from 'node:url';
import { ISOLATED, serve } from './static-server.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const { origin } = await serve(root, {
  port: Number(process.env.PORT ?? 0),
  headersFor: () => ISOLATED,
});
console.log(`Open ${origin}/examples/particles/ (Ctrl+C stops the server)`);

// Koa over mutual TLS, answering every request with the JSON that it was given.
import Koa from 'koa';
import { args, listen } from './server.js';

const body = JSON.parse(args[0]);
const app = new Koa().use((ctx) => {
  ctx.body = body;
});
listen(app.callback());

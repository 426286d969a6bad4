// CommonJS, because `loadControllers` loads its files with `require`.
import awilixKoa = require('awilix-koa');
import type { Context } from 'koa';

interface Dependencies {
  greeter: { greet(name: string): object };
}

const hello = ({ greeter }: Dependencies): Record<string, (ctx: Context) => void> => ({
  show(ctx) {
    ctx.body = greeter.greet(ctx.params.name);
  },
});

export = awilixKoa.createController(hello).get('/hello/:name', 'show');

// The trials of the blocks in the guides for deploying an app. See index.js.
import { once } from 'node:events';
import { copyFileSync, existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect } from 'chai';
import { expectShownFields } from '../shown.js';
import { DONE, runNode } from './support.js';

const inRepository = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));
const lantern = (...args) => runNode(inRepository('bin/lantern.js'), ...args);

export const DEPLOY_TRIALS = {
  'docs/guides/before-going-live.md 1': {
    async run({ app, paste, logged, lines, until }) {
      const page = readFileSync(inRepository('docs/guides/before-going-live.md'), 'utf8');
      await paste('curl');
      await logged(DONE);
      const flagged = await lantern('fields', '--flagged', 'out.log');
      expect(page).to.include(`--flagged app.log\n${flagged.replace(/^\n/, '')}\`\`\``);

      // In place of a restart, the app gets a new first middleware.
      writeFileSync('lantern.json', await lantern('fields', '--config', 'out.log'));
      const preset = await import('koa-lantern');
      app.middleware[0] = preset.lantern({
        ...preset.loadConfig(),
        logging: { requestBody: true },
      });
      await paste('curl');
      const { req } = await until(() => lines()[1]);
      expect(page).to.include(`\`${req.body}\``);

      await lantern('scan', 'out.log');
      copyFileSync('out.log', 'leaky.log');
      writeFileSync('leaky.log', 'password=quiet-otter-77\n', { flag: 'a' });
      expect(await lantern('scan', 'leaky.log').catch(({ code }) => code)).to.equal(1);
    },
  },
  'docs/guides/production.md 1': {
    endsItself: true,
    async run({ call, paste, logged, lines, server }) {
      await call('GET /health');
      const reply = paste('curl');
      await once(server, 'request');
      process.kill(process.pid, 'SIGINT');
      expect(await reply).to.equal('done');
      expect((await logged(DONE)).clientIp).to.equal('203.0.113.7');
      expect(lines()).to.have.length(1);
    },
  },
  'docs/guides/log-level.md 1': {
    async run({ call, lines, until }) {
      const step = async (action, count) => {
        await action();
        await until(() => lines().length >= count);
      };
      const request = () => call('GET /');
      const signal = () => process.kill(process.pid, 'SIGUSR2');
      await step(request, 1);
      await step(signal, 2);
      await step(request, 4);
      await step(signal, 5);
      await step(request, 6);
      expect(lines().map(({ msg }) => msg)).to.eql([
        ...[DONE, 'the level is now debug', 'cache miss'],
        ...[DONE, 'the level is now info', DONE],
      ]);
    },
  },
  'docs/guides/rotate-files.md 1': {
    async run({ call, logged, lines, until, destination }) {
      await call('GET /before');
      await until(() => existsSync('app.log'));
      await logged(DONE, 'app.log');
      // What logrotate does.
      renameSync('app.log', 'app.log.1');
      process.kill(Number(readFileSync('app.pid', 'utf8')), 'SIGHUP');
      await once(destination, 'ready');
      await call('GET /after');
      await logged(DONE, 'app.log');
      const urls = (log) => lines(log).map(({ req }) => req.url);
      expect([urls('app.log.1'), urls('app.log')]).to.eql([['/before'], ['/after']]);
    },
  },
  'docs/guides/serverless.md 1': {
    before: () => void (process.env.AWS_LAMBDA_FUNCTION_NAME = 'demo'),
    async run({ handler, lines, shown }) {
      const requestContext = { identity: { sourceIp: '203.0.113.7' } };
      await handler({ httpMethod: 'GET', path: '/login', headers: {}, requestContext }, {});
      // With no wait: the platform may freeze the process now.
      expectShownFields(lines()[0], shown);
    },
  },
};

import { lstatSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { build } from 'esbuild';
import {
  addToApp,
  expectMaskedLine,
  install,
  linesOf,
  pinned,
  readJson,
  run,
} from '../packaging/support.js';
import { startApp, tarball, temporaryFolders, writeFiles } from '../packaging/support.js';

const USE_ALL = "require('./lazy-parts.cjs')()";
const MAKE_REQUIRE =
  "import { createRequire as make } from 'node:module'; const require = make(import.meta.url);";

describe('an app with only Koa and pino', function () {
  this.timeout(300_000);
  const folder = temporaryFolders();
  let app;
  before(() => addToApp((app = folder('npm')), pinned(['koa', 'pino'])));

  it('has less than 15 MB in node_modules, and no source map of ours', () => {
    const modules = join(app, 'node_modules');
    const names = readdirSync(modules, { recursive: true });
    const bytes = names.reduce((sum, name) => sum + lstatSync(join(modules, name)).size, 0);
    expect(bytes).to.be.within(1e6, 15e6);
    expect(names.filter((name) => /^koa-lantern.dist.*\.map$/.test(name))).to.eql([]);
  });

  it('gets one copy from import and require', async () => {
    expect(await linesOf(app, ['mixed.mjs'])).to.eql([{ isOneCopy: true }]);
  });

  it('shares the context and the error classes where it gets two', async () => {
    const lines = await linesOf(app, ['--no-experimental-require-module', 'mixed.mjs']);
    expect(lines).to.eql([{ isOneCopy: false }]);
  });

  it('has the lantern command', async () => {
    const { version } = readJson(app, 'node_modules/koa-lantern/package.json');
    expect(await run(app, 'node_modules/.bin/lantern', '--version')).to.equal(`${version}\n`);
  });

  for (const [format, name] of [
    ['cjs', 'app.cjs'],
    ['esm', 'app.mjs'],
  ]) {
    it(`runs as an esbuild bundle in the format ${format}, away from node_modules`, async () => {
      const { warnings } = await build({
        stdin: { contents: `import 'koa-lantern'; ${USE_ALL}`, resolveDir: app },
        ...{ bundle: true, minify: true, platform: 'node', format, logLevel: 'silent' },
        // Koa itself needs it.
        banner: { js: format === 'esm' ? MAKE_REQUIRE : '' },
        outfile: join(folder('bundles'), name),
      });
      expect(warnings).to.eql([]);
      expectMaskedLine(await linesOf(folder('bundles'), [name]));
    });
  }

  /** The versions that npm has chosen, for the managers that know no `before`. */
  function chosenByNpm() {
    const copies = Object.entries(readJson(app, 'package-lock.json').packages)
      .filter(([path]) => path !== '' && !path.endsWith('/koa-lantern'))
      .map(([path, { version }]) => [path.split('node_modules/').at(-1), version]);
    const isSingle = ([name]) => copies.filter(([other]) => other === name).length === 1;
    return Object.fromEntries(copies.filter(isSingle));
  }

  const MANAGERS = [
    ['pnpm@10.20.0', 'pnpm/bin/pnpm.cjs'],
    ['yarn@1.22.22', 'yarn/bin/yarn.js'],
    ['@yarnpkg/cli-dist@4.18.1', '@yarnpkg/cli-dist/bin/yarn.js'],
  ];
  describe('runs when it is installed by', () => {
    before(() => {
      writeFiles(folder('tools'), { 'package.json': {} });
      return install(folder('tools'), ...MANAGERS.map(([name]) => name), '--no-bin-links');
    });

    for (const [name, script] of MANAGERS) {
      it(name, async () => {
        const cwd = folder(name.replace(/\W/g, '-'));
        const versions = chosenByNpm();
        startApp(cwd, {
          dependencies: {
            koa: versions.koa,
            pino: versions.pino,
            'koa-lantern': `file:${await tarball()}`,
          },
          resolutions: versions,
        });
        const registry = (await run(cwd, 'npm', 'config', 'get', 'registry')).trim();
        writeFiles(cwd, {
          '.yarnrc': `registry "${registry}"\n`,
          '.yarnrc.yml': {
            npmRegistryServer: registry.replace(/\/$/, ''),
            unsafeHttpWhitelist: [new URL(registry).hostname],
            ...{ enableTelemetry: false, enableImmutableInstalls: false },
          },
          'start.cjs': USE_ALL,
        });
        const manager = join(folder('tools'), 'node_modules', script);
        await run(cwd, process.execPath, manager, 'install');
        const output = await run(cwd, process.execPath, manager, 'exec', 'node', 'start.cjs');
        expectMaskedLine(output.match(/^\{.*/gm).map((line) => JSON.parse(line)));
      });
    }
  });
});

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { ROOT } from '../support/process.js';
import { readJson, run } from './support.js';

const manifest = readJson(ROOT, 'package.json');

/** The packages of which `code` loads a file. The debugger sees ES modules and CommonJS alike. */
async function packagesLoadedBy(code) {
  const script = `
    import { Session } from 'node:inspector';
    await import('koa');
    await import('pino');
    const session = new Session();
    const urls = [];
    session.connect();
    session.post('Debugger.enable');
    session.on('Debugger.scriptParsed', ({ params }) => urls.push(params.url));
    ${code};
    session.disconnect();
    console.log(JSON.stringify(urls));`;
  const urls = JSON.parse(await run(ROOT, process.execPath, '--input-type=module', '-e', script));
  // The name of each file in dist/ starts with that of its workspace or library.
  const owner =
    /.*\/(?:node_modules\/((?:@[^/]+\/)?[^/]+)\/|(?<!node_modules.*)dist\/(?:\w+\/)?([a-z]+))/;
  const names = urls.flatMap((url) => owner.exec(url)?.slice(1).find(Boolean) ?? []);
  return [...new Set(names)].sort();
}

describe('loading', function () {
  this.timeout(120_000);

  it('enrich and its defaults adds only ipaddr.js to our own code', async () => {
    const loaded = await packagesLoadedBy("(await import('koa-lantern/enrich')).enrich()");
    expect(loaded).to.eql(['context', 'enrich', 'ipaddr.js', 'redact', 'shared']);
  });

  it('logging and its defaults adds nothing to our own code', async () => {
    const loaded = await packagesLoadedBy("(await import('koa-lantern/logging')).httpLogger()");
    expect(loaded).to.eql(['context', 'logging', 'redact', 'shared']);
  });

  it('the user-agent parsers waits for clientInfo()', async () => {
    const loaded = await packagesLoadedBy("(await import('koa-lantern/enrich')).clientInfo()");
    expect(loaded).to.include.members(['bowser', 'isbot']);
  });

  it('by require() gives what import gives, for the root and each subpath', async () => {
    const names = Object.keys(manifest.exports)
      .filter((subpath) => !subpath.endsWith('.json'))
      .map((subpath) => `koa-lantern${subpath.slice(1)}`);
    const script = `
      const names = ${JSON.stringify(names)};
      const required = names.map((name) => require(name));
      Promise.all(names.map((name) => import(name))).then((imported) => {
        const isSame = (_, index) => {
          const entries = Object.entries(imported[index]);
          return entries.length > 0 && entries.every(([key, value]) => required[index][key] === value);
        };
        console.log(JSON.stringify(names.filter(isSame)));
      });`;
    const output = await run(ROOT, process.execPath, '--input-type=commonjs', '-e', script);
    expect(JSON.parse(output)).to.eql(names);
  });
});

describe('a workspace', () => {
  for (const name of readdirSync(join(ROOT, 'packages'))) {
    it(`${name} asks for the same Node and Koa as the root`, () => {
      const { engines, peerDependencies = {} } = readJson(ROOT, 'packages', name, 'package.json');
      expect(engines).to.eql(manifest.engines);
      for (const peer of ['koa', '@types/koa'].filter((each) => each in peerDependencies)) {
        expect(peerDependencies[peer], peer).to.equal(manifest.peerDependencies[peer]);
      }
    });
  }
});

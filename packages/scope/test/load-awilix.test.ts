import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { ROOT, startNode } from '../../../test/support/process.js';

const SCRIPT = `
  const { requestScope } = await import('@koa-lantern/scope');
  try {
    requestScope({});
  } catch ({ code, message }) {
    console.log(JSON.stringify({ code, message }));
  }`;

describe('an app without a fitting awilix', () => {
  let app;
  before(() => {
    app = mkdtempSync(join(tmpdir(), 'lantern-'));
    for (const name of ['context', 'result', 'scope', 'shared']) {
      for (const part of ['package.json', 'dist']) {
        const copy = join(app, 'node_modules/@koa-lantern', name, part);
        cpSync(join(ROOT, 'packages', name, part), copy, { recursive: true });
      }
    }
  });
  after(() => rmSync(app, { recursive: true }));

  async function firstUse() {
    const node = startNode(['--input-type=module', '-e', SCRIPT], { cwd: app });
    expect(await node.exited, node.stderr).to.equal(0);
    return node.lines()[0];
  }

  it('can import the package, and is told on first use what to install', async () => {
    const fix = 'Run: npm install awilix@">=10.0.0"';
    expect(await firstUse()).to.eql({
      code: 'LANTERN_MISSING_PEER',
      message: `requestScope needs the package awilix, which is not installed. ${fix}`,
    });

    const old = join(app, 'node_modules/awilix');
    mkdirSync(old);
    writeFileSync(join(old, 'package.json'), '{ "name": "awilix", "version": "9.0.0" }');
    writeFileSync(join(old, 'index.js'), 'process.exit(1);');
    expect(await firstUse()).to.eql({
      code: 'LANTERN_UNSUPPORTED_PEER',
      message: `requestScope needs awilix >=10.0.0, but 9.0.0 is installed. ${fix}`,
    });
  });
});

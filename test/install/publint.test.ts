import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';
import { ROOT } from '../support/process.js';
import { pack, run, tarball, temporaryFolders } from '../packaging/support.js';

async function remarksOn(path) {
  const bytes = new Uint8Array(readFileSync(path)).buffer;
  const { messages, pkg } = await publint({ pack: { tarball: bytes }, strict: true });
  return messages.map((message) => `${pkg.name}: ${formatMessage(message, pkg, { color: false })}`);
}

describe('publint', function () {
  this.timeout(300_000);
  const folder = temporaryFolders();

  it('has no remark on the tarball of the root', async () => {
    expect(await remarksOn(await tarball())).to.eql([]);
  });

  it('nor has attw on its types, in any module mode', async () => {
    const attw = join(ROOT, 'node_modules/@arethetypeswrong/cli/dist/index.js');
    const report = await run(ROOT, process.execPath, attw, '--no-color', await tarball());
    expect(report).to.include('No problems found');
  });

  it('has no remark on the tarball of any workspace', async () => {
    const names = readdirSync(join(ROOT, 'packages')).map((name) => `@koa-lantern/${name}`);
    const tarballs = await pack(folder('workspaces'), ...names);
    expect(tarballs).to.have.length(names.length);
    expect((await Promise.all(tarballs.map(remarksOn))).flat()).to.eql([]);
  });
});

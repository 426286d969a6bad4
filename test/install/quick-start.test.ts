import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect } from 'chai';
import { read } from '../docs/pages.js';
import { expectAsShown } from '../docs/shown.js';
import { until } from '../support/http.js';
import { startNode } from '../support/process.js';
import { blocksOf, freePort, run, tarball, temporaryFolders } from '../packaging/support.js';

const GUIDE = 'docs/guides/quick-start.md';

describe('the quick start', function () {
  this.timeout(900_000);
  const folder = temporaryFolders();

  it('leads from a tarball to a validated, localised, logged route, in JavaScript and TypeScript', async () => {
    const blocks = (language) => blocksOf(GUIDE, language);
    const [install, start, curl, typescript] = blocks('sh');
    const cwd = folder('app');
    const shell = (script) =>
      run(cwd, 'env', 'npm_config_prefer_offline=true', 'bash', '-ec', `exec 2>&1\n${script}`);

    async function expectRouteToWork() {
      const port = await freePort();
      const [program, ...args] = start.trim().split(' ');
      expect(program).to.equal('node');
      const app = startNode(args, { cwd, env: { PORT: String(port) } });
      await until(() => app.stdout || app.stderr, 60_000);
      const call = (command) => run(cwd, 'bash', '-ec', command.replace(':3000', `:${port}`));

      const reply = JSON.parse(await call(curl));
      expectAsShown(reply, JSON.parse(blocks('json')[0]));
      const line = await until(() => app.lines().find((each) => each.res));
      expect(line).to.include({ requestId: reply.requestId, culture: 'id' });
      expect(JSON.parse(line.req.body).password).to.equal('[REDACTED]');
      expect(read(GUIDE)).to.include(
        `\`${await call(curl.replace('hunter2', 'long enough now'))}\``,
      );
      expect(app.stderr).to.equal('');
    }

    const packed = await tarball();
    expect(read('docs/compatibility.md')).to.include(`/path/to/clone/${basename(packed)}`);
    const output = await shell(install.replace('git+file:///path/to/clone', packed));
    expect(output).not.to.match(/ERESOLVE|EBADENGINE|deprecated/);
    writeFileSync(join(cwd, 'app.js'), blocks('js')[0]);
    await expectRouteToWork();

    await shell(`mv app.js app.ts\n${typescript}`);
    await expectRouteToWork();
  });
});

import { appendFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { until } from '../../../../test/support/http.js';
import { exchange, FOLDER, logOf, note, save, start } from '../logs.js';

const log = (...messages) => logOf(messages.map((msg) => ({ msg })));
const shows = (view, text) => until(() => view.stdout.includes(text), 10_000);

describe('lantern --follow', () => {
  it('gives each line once across a rename, a gap and a truncation', async () => {
    const path = join(FOLDER, save(log('first')));
    const view = start(['--follow', '--json', path]);
    await shows(view, 'first');
    appendFileSync(path, '{"msg":"ha');
    await sleep(250);
    appendFileSync(path, 'lves"}\n');
    renameSync(path, `${path}.1`);
    appendFileSync(`${path}.1`, log('to the old file'));
    await shows(view, 'to the old file');
    writeFileSync(path, log('renamed'));
    await shows(view, 'renamed');
    writeFileSync(path, log('truncated, and already longer than before'));
    await shows(view, 'truncated');
    writeFileSync(path, log('short'));
    await shows(view, 'short');
    rmSync(path);
    await sleep(250);
    writeFileSync(path, log('back'));
    await shows(view, 'back');
    expect(view.stdout).to.equal(
      log(
        'first',
        'halves',
        'to the old file',
        'renamed',
        'truncated, and already longer than before',
        'short',
        'back',
      ),
    );
  });

  it('follows several files, and counts what it skipped when it is interrupted', async () => {
    const files = [save('banner\n'), save('')];
    const view = start(['-f', ...files]);
    for (const file of files) {
      appendFileSync(join(FOLDER, file), log(`in ${file}`));
      await shows(view, `in ${file}`);
    }
    view.child.kill('SIGINT');
    expect(await view.exited).to.equal(130);
    expect(view.stderr).to.contain('Skipped 1 line');
  });

  it("shows a hanging request's lines on a pipe, and later its row", async () => {
    const view = start(['--user', 'ada']);
    view.child.stdin.write(logOf([note('a', 'waiting', { userId: 'ada' })]));
    await shows(view, 'waiting');
    view.child.stdin.write(logOf([exchange('a', 'GET /slow')]));
    await shows(view, 'GET /slow');
    expect(view.stdout.match(/waiting/g)).to.have.length(1);
  });
});

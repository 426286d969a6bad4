import { existsSync, mkdtempSync, readdirSync, readlinkSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { isUploadedFile, uploadedFile } from '../../dist/files/uploaded-file.js';
import { checkRule } from '../../dist/index.js';
import { bytes, jpeg, png, upload } from './samples.js';

/** Notes how long each read is. */
class WatchedFile extends File {
  reads = [];
  slice(start, end) {
    this.reads.push(end - start);
    return super.slice(start, end);
  }
}

describe("a file's content", () => {
  let folder;
  beforeEach(() => (folder = mkdtempSync(join(tmpdir(), 'lantern-upload-'))));
  afterEach(() => rmSync(folder, { recursive: true }));

  function onDisk(name, content) {
    const path = join(folder, name);
    if (content !== undefined) writeFileSync(path, content);
    return uploadedFile({ name, type: '', size: content?.length ?? 1, path });
  }
  const faultOf = (...call) => checkRule(...call).catch((error) => error);

  it('is read from disk, and leaves no handle open', async () => {
    const photo = jpeg(30, 20, { metadata: 300_000, orientation: 6 });
    const results = await Promise.all([
      checkRule('image.resolution', onDisk('whole', photo), [20, 30]),
      checkRule('image.resolution', onDisk('cut', photo.subarray(0, 200_000)), [20, 30]),
      checkRule('file.noNullBytes', onDisk('text', 'a'.repeat(200_000))),
      checkRule('file.noNullBytes', onDisk('null', `${'a'.repeat(200_000)}\0`)),
      checkRule('file.mimeType', onDisk('empty.csv', ''), ['text/csv']),
    ]);
    expect(results.map(({ valid }) => valid)).to.eql([true, false, true, false, true]);

    // Only Linux lists a process's handles. The one that reads the list is gone by then.
    const handles = existsSync('/proc/self/fd') ? readdirSync('/proc/self/fd') : [];
    const targets = handles
      .map((fd) => `/proc/self/fd/${fd}`)
      .filter(existsSync)
      .map((fd) => readlinkSync(fd));
    expect(targets.filter((target) => target.startsWith(folder))).to.eql([]);
  });

  it('is read once, at both ends, however many rules ask', async () => {
    const file = new WatchedFile(
      [jpeg(3, 2).subarray(0, -2), Buffer.alloc(5e6), bytes('\xff\xd9')],
      'a',
    );
    const results = await Promise.all([
      checkRule('file.mimeType', file, ['image/*']),
      checkRule('image.type', file, ['jpeg']),
      checkRule('image.landscape', file),
    ]);
    results.push(await checkRule('image.aspectRatio', file, '3:2'));
    expect(results.every(({ valid }) => valid)).to.equal(true);
    expect(file.reads).to.eql([65_536, 65_536]);
  });

  it('is searched in bounded steps, which end at the first null', async () => {
    const file = new WatchedFile(['a'.repeat(150_000), '\0', 'a'.repeat(1e6)], 'a');
    expect((await checkRule('file.noNullBytes', file)).valid).to.equal(false);
    expect(file.reads).to.eql([65_536, 65_536, 65_536]);
  });

  it('is not searched once the result is no longer wanted', async () => {
    const fault = await faultOf('file.noNullBytes', upload('a'), true, {
      signal: AbortSignal.abort(),
    });
    expect(fault.name).to.equal('AbortError');
  });

  it("is the server's fault when the disk fails, and is tried again later", async () => {
    const file = onDisk('gone');
    expect((await faultOf('image.square', file)).code).to.equal('ENOENT');
    expect((await faultOf('file.noNullBytes', file)).code).to.equal('ENOENT');
    expect((await faultOf('file.mimeType', file, ['image/png'])).code).to.equal('ENOENT');
    writeFileSync(file.path, png(2, 2));
    expect((await checkRule('image.square', file)).valid).to.equal(true);
  });

  it("is the server's fault when the upload was not kept", async () => {
    const fault = await faultOf('image.square', uploadedFile({ name: 'a', type: '', size: 1 }));
    expect(fault.code).to.equal('LANTERN_NO_FILE_CONTENT');
  });

  it('is never read for JSON that names a path', async () => {
    const file = onDisk('a.png', png(2, 2));
    const copies = [JSON.parse(JSON.stringify(file)), { ...file }, Object.create(file)];
    expect(isUploadedFile(file)).to.equal(true);
    for (const copy of copies) {
      expect(isUploadedFile(copy)).to.equal(false);
      expect((await checkRule('image.square', copy)).valid).to.equal(false);
    }
  });
});

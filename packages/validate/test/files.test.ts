import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import multer from '@koa/multer';
import { upload, validate } from '@koa-lantern/validate';
import { expect } from 'chai';
import { koaBody } from 'koa-body';
import Type from 'typebox';
import { until } from '../../../test/support/http.js';
import { pngOf } from '../../../test/support/png.js';
import { brief, object, serve } from './support.js';

const schemas = {
  body: Type.Object({ album: Type.Integer() }),
  files: Type.Object(
    {
      photo: upload({
        title: 'Photo',
        image: { type: ['png'], square: true },
        file: { maxSize: '1KB' },
      }),
      notes: Type.Optional(Type.Array(upload({ file: { extension: ['txt'] } }), { maxItems: 2 })),
    },
    { additionalProperties: false },
  ),
};

async function post({ url }, ...entries) {
  const body = new FormData();
  for (const entry of entries) body.append(...entry);
  const response = await fetch(url, { method: 'POST', body });
  return { status: response.status, text: await response.text() };
}

const photo = (bytes, field = 'photo') => [
  field,
  new Blob([bytes], { type: 'image/png' }),
  'a.png',
];
const note = (name) => ['notes', new Blob(['a']), name];

describe('validate: uploaded files', () => {
  let folder;
  beforeEach(() => (folder = mkdtempSync(join(tmpdir(), 'lantern-'))));
  afterEach(() => rmSync(folder, { recursive: true }));

  const PARSERS = {
    'multer in memory': () => multer().any(),
    'multer on disk': () =>
      multer({ dest: folder }).fields([{ name: 'photo' }, { name: 'notes' }, { name: 'other' }]),
    'koa-body': () => koaBody({ multipart: true, formidable: { uploadDir: folder } }),
  };
  for (const [name, parser] of Object.entries(PARSERS)) {
    it(`have one shape after ${name}, and the form's fields are converted`, async () => {
      const app = await serve(validate(schemas), [parser()]);
      const bytes = pngOf(4, 4);
      const { body, files } = JSON.parse(
        (await post(app, ['album', '7'], photo(bytes), note('a.txt'))).text,
      );
      expect(body).to.eql({ album: 7 });
      expect(files.photo).to.include({ name: 'a.png', type: 'image/png', size: bytes.length });
      expect(files.notes.map((file) => file.name)).to.eql(['a.txt']);
      expect(readdirSync(folder)).to.have.length(name.endsWith('memory') ? 0 : 2);
    });

    it(`are judged by their content after ${name}, and removed if refused`, async () => {
      let notes;
      const look = (ctx, next) => ((notes = ctx.request.files.notes), next());
      const app = await serve(validate(schemas), [parser(), look]);
      const errors = async (...entries) =>
        brief(JSON.parse((await post(app, ...entries)).text).errors);
      const album = ['album', '7'];
      const found = await errors(['album', 'x'], photo(pngOf(4, 2)), note('a.txt'), note('b.exe'));
      // koa-body lists files in the order in which their writes end.
      const at =
        name === 'koa-body' ? notes.findIndex((each) => each.originalFilename === 'b.exe') : 1;
      expect(found).to.have.members(['album DTY-002', 'photo IMA-010', `notes[${at}] FIL-001`]);
      expect(await errors(album, photo('no image'))).to.include('photo IMA-001');
      expect(await errors(album, photo(Buffer.alloc(2000)))).to.eql(['photo FIL-002']);
      expect(await errors(album, photo('a'), photo('b'))).to.eql(['photo DTY-008']);
      expect(await errors(album, photo('a', 'other'))).to.eql(['photo GEN-001', 'other GEN-015']);
      await until(() => readdirSync(folder).length === 0);
    });
  }

  it("reads multer's single file, and takes an empty file input for none", async () => {
    const files = object({ photo: upload() });
    const single = await serve(validate({ files }), [multer().single('photo')]);
    expect((await post(single, photo('a'))).status).to.equal(200);
    const formidable = { uploadDir: folder, allowEmptyFiles: true, minFileSize: 0 };
    const app = await serve(validate({ files }), [koaBody({ multipart: true, formidable })]);
    const part =
      'Content-Disposition: form-data; name="photo"; filename=""\r\nContent-Type: application/octet-stream';
    const reply = await app.post(`--b\r\n${part}\r\n\r\n\r\n--b--\r\n`, {
      'content-type': 'multipart/form-data; boundary=b',
    });
    expect(brief(reply.json().errors)).to.eql(['photo GEN-001']);
    await until(() => readdirSync(folder).length === 0);
  });

  it('cannot be posed by JSON, and need a parser', async () => {
    const app = await serve(validate({ files: schemas.files }));
    expect((await app.post({ photo: { path: 'a' } })).status).to.equal(415);
    expect((await post(app, photo('a'))).status).to.equal(500);
    expect(app.faults[0].message).to.contain('Mount @koa/multer');
  });
});

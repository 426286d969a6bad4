import { expect } from 'chai';
import supertest from 'supertest';
import { pngOf } from '../support/png.js';
import { sharedGateway, TIMEOUT_MS } from './support.js';

const ACCOUNT = {
  name: 'Ada',
  email: 'ada@example.com',
  password: 'plum-Orbit-41-reef',
  confirmPassword: 'plum-Orbit-41-reef',
};

describe('gateway: validation and errors', function () {
  this.timeout(TIMEOUT_MS);
  const shared = sharedGateway();

  async function start() {
    const gateway = await shared();
    return { gateway, api: supertest(gateway.url) };
  }

  it("answers a bad sign-up with every field's error in Indonesian", async () => {
    const { gateway, api } = await start();
    const reply = await api
      .post('/signup')
      .set('Accept-Language', 'id')
      .send({
        ...{
          name: ' ',
          email: 'taken@example.com',
          password: 'hunter2ZQ',
          confirmPassword: 'other',
        },
        ...{ birthDate: '2999-01-01', phone: '12', admin: true },
      });
    expect([reply.status, reply.headers['content-language']]).to.eql([400, 'id']);
    expect(reply.body).to.include({ code: 'VAL-001', requestId: reply.headers['x-request-id'] });
    expect(
      Object.fromEntries(reply.body.errors.map((error) => [error.field, error.message])),
    ).to.eql({
      admin: 'admin bukan kolom yang dikenal.',
      birthDate: 'Tanggal lahir harus menunjukkan usia minimal 18 tahun.',
      confirmPassword: 'Ulangan kata sandi harus sama dengan Kata sandi.',
      email: 'Email sudah digunakan. Pilih yang lain.',
      name: 'Nama tidak boleh kosong.',
      password: 'Kata sandi minimal 10 karakter.',
      phone: 'Telepon harus berupa nomor telepon yang valid, diawali + dan kode negara.',
    });
    expect((await gateway.exchangeOf(reply)).culture).to.equal('id');
    expect(reply.text + gateway.stdout).not.to.contain('hunter2ZQ');
  });

  it('takes a good sign-up, and passes a warning to the handler', async () => {
    const { api } = await start();
    expect((await api.post('/signup').send(ACCOUNT).expect(201)).body.warnings).to.eql([]);
    const reply = await api
      .post('/signup')
      .send({ ...ACCOUNT, email: 'a@mailinator.com' })
      .expect(201);
    expect(reply.body.warnings.map(({ code }) => code)).to.eql(['VAL-EML-002']);
  });

  it('gives a token whose claims feed user and culture, and logs it nowhere', async () => {
    const { gateway, api } = await start();
    const { token } = (
      await api.post('/login').send({ username: 'ada', password: 'x', language: 'id' })
    ).body;
    const reply = await api.get('/info').auth(token, { type: 'bearer' });
    expect(reply.body).to.include({ culture: 'id', cultureSource: 'claim' });
    expect(await gateway.exchangeOf(reply)).to.include({ userId: 'ada', culture: 'id' });
    expect(gateway.stdout).not.to.contain(token.split('.')[2]);

    const forged = await api.get('/info').auth(token.replace(/[^.]+$/, 'AAAA'), { type: 'bearer' });
    expect([forged.body.user, forged.body.culture]).to.eql([undefined, 'en']);
  });

  it('wants the end of a booking after its start, across offsets', async () => {
    const { api } = await start();
    const book = (end) => api.post('/bookings').send({ start: '2030-01-01T10:00:00Z', end });
    expect((await book('2030-01-01T09:00:00-02:00').expect(201)).body.guests).to.equal(1);
    expect((await book('2030-01-01T17:00:00+07:00').expect(400)).body.errors).to.eql([
      {
        ...{ in: 'body', field: 'end', pointer: '/end', code: 'BOOKING-001' },
        ...{ message: 'End must be after Start.', fields: ['end', 'start'] },
      },
    ]);
  });

  it('takes a booking that starts in a leap second', async () => {
    const { api } = await start();
    await api
      .post('/bookings')
      .send({ start: '2016-12-31T23:59:60Z', end: '2017-01-02T00:00:00Z' })
      .expect(201);
  });

  it('refuses a name that is not UTF-8, or has a control character', async () => {
    const { api } = await start();
    await api
      .post('/signup')
      .send({ ...ACCOUNT, name: 'Zoë 李' })
      .expect(201);
    for (const name of ['Zo\uFFFD', 'Ada\0', 'A\nda']) {
      const reply = await api.post('/signup').send({ ...ACCOUNT, name });
      expect(reply.body.errors[0].message).to.equal(
        'Name must be UTF-8 text with no control characters.',
      );
    }
  });

  it('refuses a form field with a huge index', async () => {
    const { api } = await start();
    const reply = await api.post('/avatar').field('a[4294967294]', '1').field('a[b]', '1');
    expect(reply.body).to.include({ status: 400, code: 'ERR-REQ-001' });
  });

  it('judges an image by its bytes', async () => {
    const { api } = await start();
    const send = (bytes) => api.post('/avatar').attach('image', bytes, 'me.png');
    const codes = async (bytes) =>
      (await send(bytes).expect(400)).body.errors.map(({ code }) => code);
    expect((await send(pngOf(64, 64)).expect(201)).body.name).to.equal('me.png');
    expect(await codes(pngOf(63, 64))).to.eql(['VAL-IMA-005']);
    expect(await codes(Buffer.from('<script>'))).to.include('VAL-IMA-001');
    await send(Buffer.alloc(6 * 1024 * 1024)).expect(413);
  });

  it('answers malformed JSON, a wrong type, 404 and 405 as problem details', async () => {
    const { gateway, api } = await start();
    const replies = [
      await api.post('/signup').type('json').send('{"password":"hunter2ZQ",}'),
      await api.post('/signup').type('text').send('a'),
      await api.get('/none'),
      await api.get('/signup'),
    ];
    expect(replies.map(({ body }) => body.status)).to.eql([400, 415, 404, 405]);
    for (const reply of replies) expect(reply.type).to.equal('application/problem+json');
    await gateway.exchangeOf(replies[3]);
    expect(replies[0].text + gateway.stdout + gateway.stderr).not.to.contain('hunter2ZQ');
  });
});

import { bodyParser } from '@koa/bodyparser';
import type Router from '@koa/router';
import { describeRoute } from 'koa-lantern/openapi';
import { validate } from 'koa-lantern/validate';
import Type from 'typebox';
import { TAGS } from './docs.js';
import type { Tokens } from './tokens.js';

const PASSWORD = { title: 'Password', titles: { id: 'Kata sandi' }, maxLength: 128 };

const Login = Type.Object({
  username: Type.String({
    ...{ title: 'User name', titles: { id: 'Nama pengguna' } },
    ...{ minLength: 1, maxLength: 64, default: 'demo' },
  }),
  password: Type.String({ ...PASSWORD, minLength: 1 }),
  language: Type.Optional(
    Type.String({ title: 'Language', titles: { id: 'Bahasa' }, maxLength: 35 }),
  ),
});

const SignUp = Type.Object(
  {
    name: Type.String({
      title: 'Name',
      titles: { id: 'Nama' },
      maxLength: 100,
      value: { notEmpty: true },
      // The parser puts U+FFFD for bytes that are not UTF-8.
      pattern: '^[^\\p{Cc}\\uFFFD]*$',
      messages: {
        pattern: {
          en: '{field} must be UTF-8 text with no control characters.',
          id: '{field} harus berupa teks UTF-8 tanpa karakter kontrol.',
        },
      },
    }),
    email: Type.String({
      title: 'E-mail',
      titles: { id: 'Email' },
      format: 'email',
      email: { notDisposable: true },
      value: { unique: 'emailTaken' },
      severity: { 'email.notDisposable': 'warning' },
    }),
    password: Type.String({
      ...PASSWORD,
      minLength: 10,
      password: { minDigits: 1, notCommon: true },
    }),
    confirmPassword: Type.String({
      title: 'Repeated password',
      titles: { id: 'Ulangan kata sandi' },
    }),
    birthDate: Type.Optional(
      Type.String({
        title: 'Date of birth',
        titles: { id: 'Tanggal lahir' },
        date: { minAge: 18 },
      }),
    ),
    phone: Type.Optional(
      Type.String({ title: 'Phone', titles: { id: 'Telepon' }, phone: { valid: true } }),
    ),
  },
  {
    additionalProperties: false,
    object: { sameAs: [{ field: 'confirmPassword', as: 'password' }] },
  },
);

const logsIn = describeRoute({
  tags: [TAGS.login],
  summary: 'Get a token',
  description: 'Any password works. Paste the token into **Authorize**, then call `GET /info`.',
  body: { example: { username: 'demo', password: 'any password', language: 'en' } },
  replies: {
    200: {
      description: 'A JWT that is valid for an hour, or until the gateway restarts.',
      schema: Type.Object({ token: Type.String() }),
    },
  },
});

const signsUp = describeRoute({
  tags: [TAGS.validation],
  summary: 'Check a sign-up form',
  description: 'Shorten the password, or use `taken@example.com`, to see field errors.',
  body: {
    example: {
      name: 'Demo user',
      email: 'demo@example.com',
      password: 'storm-lantern-42',
      confirmPassword: 'storm-lantern-42',
    },
  },
  replies: {
    201: {
      description: 'The data is valid. The demonstration keeps no account.',
      schema: Type.Object({
        name: Type.String(),
        email: Type.String(),
        warnings: Type.Array(
          Type.Object({ field: Type.String(), code: Type.String(), message: Type.String() }),
        ),
      }),
    },
  },
});

export function addAccountRoutes(router: Router, tokens: Tokens): void {
  // A demonstration: it takes any password.
  router.post('/login', logsIn, bodyParser(), validate({ body: Login }), async (ctx) => {
    const { username, language } = ctx.state.valid.body;
    ctx.set('Cache-Control', 'no-store');
    ctx.body = { token: await tokens.issue({ sub: username, name: username, language }) };
  });

  router.post('/signup', signsUp, bodyParser(), validate({ body: SignUp }), (ctx) => {
    const { body, warnings } = ctx.state.valid;
    ctx.status = 201;
    ctx.body = { name: body.name, email: body.email, warnings };
  });
}

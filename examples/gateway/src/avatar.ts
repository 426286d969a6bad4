import multer from '@koa/multer';
import type Router from '@koa/router';
import { describeRoute } from 'koa-lantern/openapi';
import { upload, validate } from 'koa-lantern/validate';
import Type from 'typebox';
import { TAGS } from './docs.js';

const Files = Type.Object({
  image: upload({
    title: 'Image',
    titles: { id: 'Gambar' },
    image: { type: ['png', 'jpeg', 'webp'], maxSize: '2MB', minResolution: [64, 64] },
  }),
});

const uploads = describeRoute({
  tags: [TAGS.validation],
  summary: 'Check an uploaded image',
  description: 'The gateway reads the type and size from the bytes, and ignores the file name.',
  replies: {
    201: {
      description: 'The image is valid. The demonstration does not keep it.',
      schema: Type.Object({ name: Type.String(), size: Type.Integer() }),
    },
  },
});

export function addAvatarRoute(router: Router): void {
  // Validation runs when the upload is over, so the parser needs limits of its own.
  // Without the last, a field named `a[4000000000]` can keep multer busy for minutes.
  const limits = { fileSize: 5 * 1024 * 1024, files: 1, fields: 10, fieldArrayIndexLimit: 100 };
  const parser = multer({ limits });
  router.post('/avatar', uploads, parser.any(), validate({ files: Files }), (ctx) => {
    const { name, size } = ctx.state.valid.files.image;
    ctx.status = 201;
    ctx.body = { name, size };
  });
}

import multer from '@koa/multer';
import type Router from '@koa/router';
import { upload, validate } from 'koa-lantern/validate';
import Type from 'typebox';

const Files = Type.Object({
  image: upload({
    title: 'Image',
    titles: { id: 'Gambar' },
    image: { type: ['png', 'jpeg', 'webp'], maxSize: '2MB', minResolution: [64, 64] },
  }),
});

export function addAvatarRoute(router: Router): void {
  // Validation runs when the upload is over, so the parser needs limits of its own.
  const parser = multer({ limits: { fileSize: 5 * 1024 * 1024, files: 1, fields: 10 } });
  router.post('/avatar', parser.any(), validate({ files: Files }), (ctx) => {
    const { name, size } = ctx.state.valid.files.image;
    ctx.status = 201;
    ctx.body = { name, size };
  });
}

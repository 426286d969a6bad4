import { describeRule } from '../support.js';

const V7 = '01890a5d-ac96-774b-bcce-b302099a8057';

describeRule(
  'VAL-UID-002',
  'uuid.v7',
  {
    passes: [V7, V7.toUpperCase(), V7.replace('bcce', '8cce'), null],
    fails: [
      '3fa85f64-5717-4562-b3fc-2c963f66afa6',
      V7.replace('bcce', 'ccce'),
      V7.replace('bcce', '7cce'),
      V7.replaceAll('-', ''),
      `${V7}\n`,
      `{${V7}}`,
      [V7],
    ],
  },
  [false, 7],
);

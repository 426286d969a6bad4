import { expect } from 'chai';
import { checkRuleSync } from '../../dist/index.js';
import { describeRule } from '../support.js';

const NO_ADDRESSES = [
  ...['example.com', '@example.com', 'ada@', 'ada@example', 'ada@192.0.2.1', 'ada@example..com'],
  ...['ada@example.com\n', ' ada@example.com', 'ada@example.com.', 'ada@-example.com'],
  ...['ada@example.org@example.com', 'ada@example.org,b@example.com', 'Ada <ada@example.com>'],
  ...['ada@example.com/x', 'ada@ex%61mple.com', `${'a'.repeat(243)}@example.com`],
  ...[1, ['ada@example.com']],
];
const BAD_DOMAINS = [[], 'example.com', ['@example.com'], ['*.example.com'], ['gmail'], ['']];

describeRule('VAL-EML-002', 'email.notDisposable', {
  passes: ['ada@example.com', "o'neil+tag@gmail.com", 'ada@mailinator.com.example.org', null],
  fails: [
    ...['ada@mailinator.com', 'ada@MailInator.COM', 'ada@a.b.mailinator.com'],
    ...['ada@mailinator.com.', 'ada@ｍailinator.com'],
    ...NO_ADDRESSES,
  ],
});
describeRule(
  'VAL-EML-003',
  'email.domain',
  [
    {
      argument: ['example.com'],
      passes: ['ada@Example.com', `${'a'.repeat(242)}@example.com`],
      fails: ['ada@badexample.com', 'ada@a.example.com', 'ada@example.com.test', ...NO_ADDRESSES],
    },
    {
      argument: ['Bücher.example'],
      passes: ['zoë@bücher.example', 'ada@xn--bcher-kva.example'],
      fails: ['ada@bucher.example'],
    },
  ],
  BAD_DOMAINS,
);
describeRule(
  'VAL-EML-004',
  'email.provider',
  [
    {
      argument: ['gmail.com'],
      passes: ['ada@googlemail.com', 'ada@GMAIL.com'],
      fails: ['ada@example.com', 'ada@outlook.com'],
    },
    {
      argument: ['Hotmail.com', 'example.com'],
      passes: ['ada@outlook.com', 'ada@live.co.uk', 'ada@example.com'],
      fails: ['ada@hotmail.example', ...NO_ADDRESSES],
    },
  ],
  BAD_DOMAINS,
);

describe('email rules', () => {
  it('do not call a malformed address disposable', () => {
    const { errors } = checkRuleSync('email.notDisposable', 'ada@');
    expect(errors[0].message).to.equal('The value must be an email address.');
  });
});

import { createRedactor } from '@koa-lantern/redact';
import { expect } from 'chai';

const redactor = createRedactor();

describe('a secret that looks like the syntax around it', () => {
  // From `tokens` to the quote, each reads as a secret key in quotes.
  for (const text of [
    `tokens <secret>hunter2</secret> a'=b`,
    `tokens <pin>hunter2 token'=hunter2</pin>`,
    `tokens\npassword=hunter2\nmy token": x`,
    `tokens <a name=pin value=hunter2 /> token'=x`,
    `tokens pin: hunter2\n<otp>hunter2</otp> token'=x`,
  ]) {
    it(`is masked in ${JSON.stringify(text)}`, () => {
      expect(redactor.text(text))
        .to.match(/^tokens\s/)
        .and.not.to.include('hunter2');
    });
  }

  it('is no flag where an escaped multipart body starts with its boundary', () => {
    const head = 'Content-Disposition: form-data; name="password"';
    const sent = (secret) =>
      `next=${encodeURIComponent(`--B\r\n${head}\r\n\r\n`)}${secret}%0D%0A--B-- failed`;
    expect(redactor.text(sent('hunter2'))).to.equal(sent('[REDACTED]'));
  });

  for (const eol of ['\r\n', '\n']) {
    it(`ends at its own boundary in a quoted multipart body, with ${JSON.stringify(eol)}`, () => {
      const sent = (secret) =>
        ['sent --B', 'Content-Disposition: form-data; name="pin"', '', secret, '--B--'].join(eol);
      expect(redactor.text(sent(`a${eol}--hunter2`))).to.equal(sent('[REDACTED]'));
    });
  }
});

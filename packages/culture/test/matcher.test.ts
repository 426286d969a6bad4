import { expect } from 'chai';
import { contextOf } from './support.js';

describe('Accept-Language', () => {
  const CASES = [
    ['*', 'id en', 'id'],
    ['', 'id en', 'id'],
    ['en_US', 'id en-GB en-US', 'en-US'],
    ['EN-us', 'id en-GB en-US', 'en-US'],
    ['en-US', 'id en-us', 'en-us'],
    ['de;q=0.5, fr;q=0.8', 'en de fr', 'fr'],
    ['de, fr', 'en fr de', 'de'],
    ['fr;q=0', 'en fr', 'en'],
    ['fr;q=0', 'fr en', 'en'],
    ['fr;q=0.000, *', 'fr-FR en', 'en'],
    ['fr;q=0', 'fr', 'fr'],
    ['fr-CA, fr;q=0', 'en fr', 'en'],
    ['fr-CA, fr;q=0', 'en fr fr-CA', 'fr-CA'],
    ['fr, fr-CA;q=0', 'en fr-CA fr-BE', 'fr-BE'],
    ['zh-TW,zh;q=0.9', 'zh-Hans zh-Hant', 'zh-Hant'],
    ['zh-CN', 'en zh-Hant zh-Hans', 'zh-Hans'],
    ['zh-Hant-HK', 'en zh-CN zh-TW', 'zh-TW'],
    ['zh-TW', 'en zh-Hans', 'en'],
    ['zh-TW', 'en zh', 'zh'],
    ['zh', 'en zh-Hant', 'zh-Hant'],
    ['de-CH, en;q=0.9', 'en de-DE de', 'de'],
    ['id', 'en id-ID', 'id-ID'],
    ['en-AU', 'id en-US en-GB', 'en-GB'],
    ['es-MX', 'es es-419', 'es-419'],
    ['in', 'en id', 'id'],
    ['nb-NO', 'en no', 'no'],
    ['de-u-co-phonebk', 'en de', 'de'],
    ['be, de;q=0.1', 'en ru de', 'de'],
    [';;,=, x, en-, 12, __proto__, de-a, und, id', 'en de id', 'id'],
    ['de;q=abc, id;q=0.1', 'en de id', 'id'],
    [`id,${'xx,'.repeat(4000)}de`, 'en de id', 'id'],
    ['a'.repeat(9000), 'en id', 'en'],
  ];
  for (const [header, supported, expected] of CASES) {
    it(`"${header.slice(0, 45)}" against ${supported} is ${expected}`, async () => {
      const context = await contextOf(
        { supported: supported.split(' ') },
        { 'accept-language': header },
      );
      expect(context.culture).to.equal(expected);
    });
  }
});

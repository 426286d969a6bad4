// Most rules need none of these. Each is loaded on first use, by a `require` that a bundler can follow.
import type { Format } from 'ajv/dist/2020.js';
import type { MetadataJson } from 'libphonenumber-js/core';

export = {
  ajv: () => require('ajv/dist/2020.js') as typeof import('ajv/dist/2020.js'),
  formats: () => require('ajv-formats/dist/formats.js') as { fullFormats: Record<string, Format> },
  commonPasswords: () =>
    require('@zxcvbn-ts/language-common') as typeof import('@zxcvbn-ts/language-common'),
  disposableDomains: () =>
    require('disposable-email-domains-js') as typeof import('disposable-email-domains-js'),
  maxMind: () => require('mmdb-lib') as typeof import('mmdb-lib'),
  phoneNumbers: () => require('libphonenumber-js/max') as typeof import('libphonenumber-js/max'),
  phoneMetadata: () =>
    require('libphonenumber-js/metadata.max.json') as MetadataJson & { nonGeographic: object },
};

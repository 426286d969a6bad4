import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { expect } from 'chai';
import { lantern } from '@koa-lantern/preset';
import { ROOT } from '../../../test/support/process.js';
import { jsonSchema } from '../dist/config/json-schema.js';
import { load, SAMPLE } from './support.js';

const schema = createRequire(join(ROOT, 'package.json'))('koa-lantern/lantern.schema.json');

/** Each object of settings, with its path. A list's item is at index 0. */
function objectsOf(node, path = []) {
  const { properties = {}, anyOf = [], items } = node;
  return [
    ...(node.properties ? [{ path, properties }] : []),
    ...Object.entries(properties).flatMap(([name, each]) => objectsOf(each, [...path, name])),
    ...anyOf.flatMap((each) => objectsOf(each, path)),
    ...(items ? objectsOf(items, [...path, 0]) : []),
  ];
}

/** The options that a part names when it is given one that it does not have. */
function optionsAt(path) {
  const nest = (inner, step) => (step === 0 ? [inner] : { [step]: inner });
  const options = path.reduceRight(nest, { noSuchOption: 1 });
  const telemetry = path[0] === 'tracing' && { exporter: 'none' };
  let message = '';
  expect(() => lantern({ telemetry, ...options }))
    .to.throw(TypeError)
    .that.satisfies((error) => (message = error.message));
  return /Use one of: (.*)\./.exec(message)[1].split(', ');
}

const PINO = `base browser crlf customLevels depthLimit edgeLimit enabled errorKey formatters hooks
  levelComparison levelVal messageKey mixin mixinMergeStrategy msgPrefix nestedKey onChild redact
  safe serializers timestamp transport useOnlyCustomLevels`;

/** For each part, the options that only code can give. */
const ONLY_IN_CODE = {
  '': 'redactor destination container extraEnrichers',
  redaction: '',
  logger: `redactor ${PINO}`,
  'logger.headers': '',
  logging: `logger redactor stream level name genReqId quietReqLogger customAttributeKeys
    customLogLevel customProps customSuccessMessage customErrorMessage customReceivedMessage
    customSuccessObject customErrorObject customReceivedObject ${PINO}`,
  'logging.overrides.0': '',
  enrich: 'logger',
  'enrich.pipeline': '',
  'enrich.resilience': '',
  'enrich.requestId': 'generator',
  'enrich.correlationId': 'generator',
  'enrich.clientIp': '',
  'enrich.clientInfo': 'redactor',
  'enrich.userInformation': 'redactor',
  'enrich.httpHeaders': 'redactor',
  'enrich.queryParameters': 'redactor',
  errors: 'redactor mapError',
  culture: '',
  telemetry: 'redactor tracerProvider meterProvider loggerProvider',
  tracing: 'redactor telemetry',
};

describe('lantern.schema.json', () => {
  const objects = objectsOf(schema);

  it('is current, else run `node packages/preset/scripts/write-schema.js`', () => {
    expect(schema).to.eql(JSON.parse(JSON.stringify(jsonSchema())));
  });

  it('passes the sample and the examples of the manual, and no slip', () => {
    const ajv = new Ajv({ keywords: ['allowComments', 'allowTrailingCommas'] });
    const isValid = ajv.compile(schema);
    const manual = readFileSync(new URL('../../../docs/configuration.md', import.meta.url), 'utf8');
    const examples = [...manual.matchAll(/```json\n(.*?)```/gs)].map(([, text]) => text);
    expect(examples).not.to.have.length(0);
    for (const text of [SAMPLE, ...examples]) {
      expect(isValid(JSON.parse(text)), ajv.errorsText(isValid.errors)).to.equal(true);
      expect(load(text)).not.to.eql({});
    }
    const slips = [{ loging: {} }, { logging: { sampleRate: 2 } }, { redaction: false }];
    expect(slips.filter((each) => isValid(each))).to.eql([]);
  });

  it('describes every setting', () => {
    const all = objects.flatMap(({ properties }) => Object.entries(properties));
    expect(all.filter(([, { description }]) => !description)).to.eql([]);
  });

  for (const [name, onlyInCode] of Object.entries(ONLY_IN_CODE)) {
    it(`has the options that ${name || 'lantern'} accepts`, () => {
      const { path, properties } = objects.find((each) => each.path.join('.') === name);
      const inFiles = Object.keys(properties).filter((key) => key !== '$schema');
      expect([...inFiles, ...(onlyInCode.match(/\w+/g) ?? [])]).to.have.members(optionsAt(path));
    });
  }
});

import { logOf } from '../logs.js';

const STAMP = '2026-03-14T09:30:00.000Z';
const each = (change) => (lines) => logOf(lines.map(change));
const cell = (text) => `"${text.replaceAll('"', '""')}"`;

/** Lays out a value that is made of the parsed lines, without losing their digits. */
function withLines(lines, make, indent = 2) {
  const long = (text) => text.replace(/:(\d{17,})/g, ':"#$1"');
  const value = make(lines.map((text) => JSON.parse(long(text))));
  return `${JSON.stringify(value, null, indent).replace(/"#(\d+)"/g, '$1')}\n`;
}
const eachObject = (make, indent) => (lines) =>
  lines.map((text) => withLines([text], ([line]) => make(line), indent)).join('');
const indented = (value) => JSON.stringify(value, null, 4);

/** The ways in which lines are saved, each with the instance that it names. */
export const SAVED = {
  pm2: [each((text) => `0|api      | ${text}`), 'api-0'],
  'pm2 in colour, with times': [
    each((text) => `\x1b[32m0|api  | \x1b[39m2026-03-14 09:30:00 +00:00: ${text}`),
    'api-0',
  ],
  Heroku: [each((text) => `${STAMP} app[web.1]: ${text}`), 'web.1'],
  'aws logs tail': [each((text) => `${STAMP} ecs/api/0a1b ${text}`), 'ecs/api/0a1b'],
  journalctl: [each((text) => `Mar 14 09:30:00 box node[123]: ${text}`), 'box'],
  'syslog of RFC 5424': [each((text) => `<14>1 ${STAMP} box node 1 - - ${text}`), 'box'],
  'a prefix with braces': [each((text) => `[main] {worker} INFO ${text}`)],
  'journalctl -o json': [each((MESSAGE) => ({ _HOSTNAME: 'box', MESSAGE })), 'box'],
  'CloudWatch events': [
    (lines) =>
      indented({
        events: lines.map((message) => ({ logStreamName: 's1', timestamp: 1, message })),
      }),
    's1',
  ],
  'CloudWatch Insights': [
    (lines) =>
      indented({
        results: lines.map((value) => [
          { field: '@timestamp', value: STAMP },
          { field: '@message', value },
        ]),
      }),
  ],
  CSV: [(lines) => `timestamp,message\n${each((text) => `1,${cell(text)}`)(lines)}`],
  'CSV from a spreadsheet': [
    (lines) =>
      `\ufeffHost;Message;Note\r\n${lines.map((text) => `box;${cell(`${text}\n`)};"a;\nb"\r\n`).join('')}`,
    'box',
  ],
  'CSV with no header': [each((text) => `1,${cell(text)}`)],
  'CSV of indented JSON': [
    (lines) => `message\n${each((text) => cell(withLines([text], ([line]) => line)))(lines)}`,
  ],
  gcloud: [
    (lines) =>
      withLines(lines, (all) =>
        all.map((jsonPayload) => ({ jsonPayload, resource: { labels: { pod_name: 'p1' } } })),
      ),
    'p1',
  ],
  'gcloud with text': [
    (lines) => indented(lines.map((textPayload) => ({ severity: 'INFO', textPayload }))),
  ],
  Elasticsearch: [eachObject((_source) => ({ _index: 'a', _source }), 0)],
  'an Elasticsearch reply': [
    (lines) =>
      withLines(lines, (all) => ({ hits: { hits: all.map((_source) => ({ _source })) } }), 0),
  ],
  'Filebeat in Elasticsearch': [
    each((message) => ({ _source: { '@timestamp': STAMP, host: { name: 'box' }, message } })),
    'box',
  ],
  Loki: [
    (lines) => {
      const values = lines.map((text) => ['1773480600000000000', text]);
      return JSON.stringify({ data: { result: [{ stream: { pod: 'p1' }, values }] } });
    },
    'p1',
  ],
  Datadog: [
    eachObject((attributes) => ({ id: 'A', content: { host: 'box', attributes } }), 0),
    'box',
  ],
  'Fluent Bit': [each((log) => ({ date: 1.5, log, kubernetes: { pod_name: 'p1' } })), 'p1'],
  'jq .': [eachObject((line) => line)],
  'jq -s .': [(lines) => withLines(lines, (all) => all)],
  'jq -s -c .': [(lines) => `[${lines.join()}]`],
  'a list of texts': [indented],
};

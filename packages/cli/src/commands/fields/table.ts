import type { FieldReport, FieldUse } from '../../analysis/fields.js';
import { paint } from '../../terminal/color.js';
import { plural } from '../../terminal/format.js';
import { safeText } from '../../terminal/safe-text.js';
import { nameOf } from '../stats/table.js';

const PLACE_WIDTH = 'req.headers'.length;
const MAX_NAME_WIDTH = 40;

export function tableLines(routes: FieldReport['routes']): string[] {
  const hasServices = new Set(routes.map(({ service }) => service)).size > 1;
  const all = routes.flatMap(({ fields }) => fields);
  const width = routes.reduce((most, { count }) => Math.max(most, String(count).length), 6);
  const longest = all.reduce((most, { name }) => Math.max(most, name.length), 'field'.length);
  const row = (count: string, masked: string, place: string, name: string, flags: string): string =>
    [
      count.padStart(width),
      masked.padStart(width),
      place.padEnd(PLACE_WIDTH),
      name.padEnd(Math.min(longest, MAX_NAME_WIDTH)),
      flags,
    ]
      .join('  ')
      .trimEnd();

  const blocks = routes.flatMap((route) => [
    '',
    `${paint('bold', nameOf(route, hasServices))}  ${paint('dim', plural(route.count, 'request'))}`,
    ...route.fields.map((use) =>
      row(
        String(use.count),
        String(use.masked || '-'),
        use.place,
        safeText(use.name),
        flagsOf(use),
      ),
    ),
  ]);
  const flagged = all.filter(({ flags }) => flags.length > 0).length;
  const summary =
    flagged === 0
      ? 'No field has a flag.'
      : `${plural(flagged, 'field')} flagged. lantern fields --config prints the settings to mask them.`;
  if (routes.length === 0) return [summary];
  return [paint('bold', row('seen', 'masked', 'place', 'field', 'flags')), ...blocks, '', summary];
}

function flagsOf({ flags }: FieldUse): string {
  return flags.map((flag) => paint(flag === 'secret' ? 'red' : 'yellow', flag)).join(' ');
}

import { expect } from 'chai';
import fc from 'fast-check';
import { check } from '../../../test/support/property.js';
import { jsonFaultPosition } from '../src/json-position.js';

function faultOf(text) {
  try {
    JSON.parse(text);
    return undefined;
  } catch (error) {
    return error.message;
  }
}

/** Whether the text is JSON, or fails only for lack of more. */
function canContinue(text) {
  const fault = faultOf(text);
  if (fault === undefined || fault === 'Unexpected end of JSON input') return true;
  return RegExp(` JSON at position ${text.length}(?: \\(line.*\\))?$`).test(fault);
}

describe('the position of a JSON fault', () => {
  it('is the first character that no JSON text could have there', () => {
    const intruder = fc.constantFrom(...'{}[],:"\\ \ntfnux-+.0eE\'é語', '', '\\語');
    return check(
      fc.property(fc.json(), fc.nat(), fc.nat(2), intruder, (json, at, cut, added) => {
        const start = at % (json.length + 1);
        const text = `[${json.slice(0, start)}${added}${json.slice(start + cut)}]`;
        const fault = faultOf(text);
        fc.pre(fault !== undefined);
        const position = jsonFaultPosition(fault, text);
        expect(canContinue(text.slice(0, position)), text).to.equal(true);
        expect(canContinue(text.slice(0, position + 1)), text).to.equal(position === text.length);
      }),
      3000,
    );
  });
});

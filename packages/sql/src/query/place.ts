import { currentContext } from '@koa-lantern/context';
import { replyLanguage } from '@koa-lantern/contracts/internal';
import { ValidationError } from '@koa-lantern/result';
import { KEYWORDS, messageOf, pickWording } from '@koa-lantern/rules/internal';

type Described = Pick<(typeof KEYWORDS)[string], 'code' | 'message'>;
type Params = Record<string, string | number | readonly string[]>;

function own(code: string, en: string, id: string): Described {
  return { code, message: { en: `{field} ${en}.`, id: `{field} ${id}.` } };
}

/** What the catalogue has no words for. */
const FAULTS = {
  // One wording, so that a forbidden name cannot be told from an unknown one.
  unknownField: own(
    'VAL-GEN-008',
    'must name a field that can be used here',
    'harus menyebut kolom yang dapat digunakan di sini',
  ),
  unknownRelation: own(
    'VAL-GEN-008',
    'must name a relation that can be used here',
    'harus menyebut relasi yang dapat digunakan di sini',
  ),
  misfit: own('VAL-GEN-017', 'does not suit the type {type}', 'tidak cocok dengan tipe {type}'),
  unstorable: own(
    'VAL-GEN-017',
    'has a value that the database cannot hold',
    'berisi nilai yang tidak dapat ditampung basis data',
  ),
  repeated: own('VAL-GEN-013', 'repeats an earlier name', 'mengulang nama sebelumnya'),
  excluded: own(
    'VAL-GEN-017',
    'cannot be used together with {other}',
    'tidak dapat digunakan bersama {other}',
  ),
  tooMany: own(
    'VAL-GEN-003',
    'is past the limit of {limit} for one query',
    'melampaui batas {limit} untuk satu kueri',
  ),
  tooManyRows: own(
    'VAL-GEN-003',
    'brings the included rows past the limit of {limit}',
    'membuat baris yang disertakan melampaui batas {limit}',
  ),
  tooSlow: own(
    'VAL-GEN-017',
    'would take too long. Narrow it with filters',
    'memerlukan waktu terlalu lama. Persempit dengan filter',
  ),
  byZero: own('VAL-GEN-017', 'divides by zero', 'membagi dengan nol'),
  overflow: own('VAL-GEN-017', 'gives too large a number', 'menghasilkan angka yang terlalu besar'),
  badCursor: own(
    'VAL-GEN-017',
    'must be the next_cursor of the same query',
    'harus berupa next_cursor dari kueri yang sama',
  ),
  noCursor: own(
    'VAL-GEN-017',
    'cannot be used with this order. Use page',
    'tidak dapat digunakan dengan urutan ini. Gunakan page',
  ),
  noSuchRecord: own(
    'VAL-GEN-008',
    'must refer to a record that exists',
    'harus merujuk ke data yang ada',
  ),
};

type Keyword =
  | `type:${'boolean' | 'integer' | 'number' | 'string' | 'array' | 'object'}`
  | `format:${'date' | 'date-time' | 'uuid'}`
  | `${'min' | 'max'}${'imum' | 'Items' | 'Length'}`
  | 'required'
  | 'enum'
  | 'additionalProperties'
  | 'maxProperties'
  | 'maxDepth'
  | 'anyOf'
  | 'not'
  | 'false';

export type Fault = keyof typeof FAULTS | Keyword;

const WHOLE = { en: 'The request', id: 'Permintaan' };
const LONGEST_KEY = 100;

/** A place in the caller's input. */
export class Place {
  static readonly root = new Place();

  private constructor(
    private readonly parent?: Place,
    private readonly key?: string | number,
  ) {}

  at(key: string | number): Place {
    return new Place(this, key);
  }

  error(fault: Fault, params: Params = {}): ValidationError {
    let field = '';
    let pointer = '';
    for (const whole of this.#keys()) {
      const key = String(whole).slice(0, LONGEST_KEY);
      field += typeof whole === 'number' ? `[${key}]` : field === '' ? key : `.${key}`;
      pointer += `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`;
    }
    const culture = currentContext()?.culture ?? replyLanguage.get() ?? 'en';
    const described = KEYWORDS[fault] ?? FAULTS[fault as keyof typeof FAULTS];
    const names = { field: field || pickWording(WHOLE, culture)! };
    const message = messageOf({ rule: fault, described, params }, names, { culture });
    return new ValidationError([{ field, pointer, code: described.code, message }]);
  }

  #keys(): (string | number)[] {
    return this.parent === undefined ? [] : [...this.parent.#keys(), this.key!];
  }
}

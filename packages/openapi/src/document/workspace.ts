import type { Subschema } from '@koa-lantern/validate/internal';
import type { Slot } from '../schema/share.js';
import { Section } from './components.js';

/** What the operations of one document share. */
export class Workspace {
  readonly schemas = new Section<Subschema>('schemas');
  readonly parameters = new Section<object>('parameters');
  readonly responses = new Section<object>('responses');
  readonly securitySchemes = new Map<string, object>();
  /** The names of the schemes and tags that some operation has. */
  readonly usedSchemes = new Set<string>();
  readonly usedTags = new Set<string>();
  readonly operationIds = new Set<string>();
  readonly slots: Slot[] = [];

  /** Notes that `holder` is in the document, so that its schema can be shared in the end. */
  hold<Holder extends Slot['holder']>(hint: string, holder: Holder, notes?: Slot['notes']): Holder {
    this.slots.push({ holder, hint, notes });
    return holder;
  }
}

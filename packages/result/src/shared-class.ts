/**
 * Makes `instanceof` also accept the instances of another loaded copy of this class. Jest and some
 * bundlers load one copy for `import` and one for `require`.
 */
export function shareClass(Class: { prototype: object }, name: string): void {
  const brand = Symbol.for(`koa-lantern.class.${name}.v1`);
  Object.defineProperty(Class.prototype, brand, { value: true });
  Object.defineProperty(Class, Symbol.hasInstance, {
    value(this: object, value: unknown): boolean {
      // An app's own subclass inherits this function, and not every instance is one of its own.
      if (this !== Class) return Function.prototype[Symbol.hasInstance].call(this, value);
      return typeof value === 'object' && value !== null && brand in value;
    },
  });
}

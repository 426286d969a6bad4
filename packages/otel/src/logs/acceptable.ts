/** A level is three of protobuf's, and most of its readers refuse a whole batch past 100. */
const MAX_DEPTH = 20;

/** The value, or its JSON if the SDK would drop it or a collector refuse it. */
export function acceptable(value: unknown): unknown {
  return isAwkward(value, 0) ? JSON.stringify(value) : value;
}

function isAwkward(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  // The SDK drops a whole attribute in which some object has a key named `constructor`.
  if (depth === MAX_DEPTH || Object.hasOwn(value, 'constructor')) return true;
  return Object.values(value).some((each) => isAwkward(each, depth + 1));
}

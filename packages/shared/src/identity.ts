/** What the usual shapes of `ctx.state.user` have in common. */
export interface Identity {
  id: string | undefined;
  name: string | undefined;
  email: string | undefined;
  roles: string[] | undefined;
}

const ID_KEYS = ['sub', 'id', '_id', 'userId', 'user_id', 'uid'];
const NAME_KEYS = ['name', 'displayName', 'preferred_username', 'username'];

/** Reads JWT claims, a Passport profile or an ORM model. Never throws. */
export function identityOf(user: unknown): Identity {
  if (typeof user !== 'object') {
    return { id: asId(user), name: undefined, email: undefined, roles: undefined };
  }
  return {
    id: firstOf(user, ID_KEYS, asId),
    name: firstOf(user, NAME_KEYS, asText),
    email: asText(read(user, 'email')) ?? asText(read(read(read(user, 'emails'), 0), 'value')),
    roles:
      asRoles(read(user, 'roles')) ??
      asRoles(read(user, 'role')) ??
      asRoles(read(read(user, 'realm_access'), 'roles')),
  };
}

export function isSameIdentity(a: Identity, b: Identity): boolean {
  return (
    a.id === b.id &&
    a.name === b.name &&
    a.email === b.email &&
    a.roles?.length === b.roles?.length &&
    (a.roles?.every((role, index) => role === b.roles?.[index]) ?? true)
  );
}

/** A property, own or inherited. A getter that throws, as for an unloaded relation, gives nothing. */
export function read(source: unknown, key: string | number): unknown {
  try {
    return (source as Record<string | number, unknown> | null | undefined)?.[key];
  } catch {
    return undefined;
  }
}

function firstOf(
  user: unknown,
  keys: string[],
  convert: (value: unknown) => string | undefined,
): string | undefined {
  for (const key of keys) {
    const text = convert(read(user, key));
    if (text !== undefined) return text;
  }
  return undefined;
}

function asText(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined;
}

function asId(value: unknown): string | undefined {
  if (typeof value === 'bigint' || Number.isFinite(value)) return String(value);
  // MongoDB's ObjectId.
  const toHexString = read(value, 'toHexString');
  if (typeof toHexString !== 'function') return asText(value);
  try {
    return asText(toHexString.call(value));
  } catch {
    return undefined;
  }
}

function asRoles(value: unknown): string[] | undefined {
  if (typeof value === 'string') return value === '' ? undefined : [value];
  try {
    if (!Array.isArray(value)) return undefined;
    // Not `value.map`, which on an ORM's list would make another of its kind.
    const roles: string[] = [];
    for (const role of value) {
      const name = asText(role) ?? asText(read(role, 'name'));
      if (name !== undefined) roles.push(name);
    }
    return roles;
  } catch {
    return undefined;
  }
}

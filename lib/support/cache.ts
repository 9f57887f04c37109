/**
 * Remembers what `create` gave, for up to `maxEntries` keys whose sizes add up to `budget`. It forgets at
 * random: by age, using one key too many in turn would miss every time.
 */
export function cached<Value, Key = string>(
  create: (key: Key) => Value,
  sizeOf: (key: Key, value: Value) => number = (key) => String(key).length,
  budget = 65_536,
  maxEntries = 256,
): (key: Key) => Value {
  const values = new Map<Key, Value>();
  const sizes: [key: Key, size: number][] = [];
  let total = 0;
  return (key) => {
    let value = values.get(key);
    if (value !== undefined) return value;
    value = create(key);
    const size = sizeOf(key, value);
    for (total += size; sizes.length >= (total > budget ? 1 : maxEntries); ) {
      const [forgotten, freed] = sizes.splice(Math.floor(Math.random() * sizes.length), 1)[0]!;
      values.delete(forgotten);
      total -= freed;
    }
    sizes.push([key, size]);
    values.set(key, value);
    return value;
  };
}

/** Remembers what `create` gave for each object, for as long as that object lives. */
export function remembered<Key extends object, Value>(
  create: (key: Key) => Value,
): (key: Key) => Value {
  const values = new WeakMap<Key, Value>();
  return (key) => {
    let value = values.get(key);
    if (value === undefined) {
      value = create(key);
      values.set(key, value);
    }
    return value;
  };
}

const MAX_CACHED = 256;

/** Remembers what `create` gave for the latest keys. */
export function cached<Value, Key = string>(create: (key: Key) => Value): (key: Key) => Value {
  const values = new Map<Key, Value>();
  return (key) => {
    let value = values.get(key);
    if (value === undefined) {
      value = create(key);
      if (values.size === MAX_CACHED) values.delete(values.keys().next().value!);
      values.set(key, value);
    }
    return value;
  };
}

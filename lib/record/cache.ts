const MAX_CACHED = 256;

/** Remembers what `create` gave for the latest keys. */
export function cached<Value>(create: (key: string) => Value): (key: string) => Value {
  const values = new Map<string, Value>();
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

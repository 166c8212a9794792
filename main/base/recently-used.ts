/** Makes a value for each key on first use, and keeps only those of the `most` keys that were used last. */
export function recentlyUsed<Value>(most: number, create: (key: string) => Value): (key: string) => Value {
  const values = new Map<string, Value>()
  return (key) => {
    const value = values.get(key) ?? create(key)
    // A map keeps the order of insertion, so its first key is the one that was used longest ago.
    values.delete(key)
    values.set(key, value)
    if (values.size > most) values.delete(values.keys().next().value!)
    return value
  }
}

/** Every value in a body that is no object, array or null, with the object that holds it. Array positions share a `field`. */
export function leavesOf(holder, prefix = '') {
  return Object.entries(holder).flatMap(([key, value]) => {
    const field = `${prefix}/${Array.isArray(holder) ? '*' : key}`
    return typeof value === 'object' ? leavesOf(value ?? {}, field) : { holder, key, field }
  })
}

export function ofAnotherType(value) {
  return typeof value === 'string' ? 12345 : 'mutant'
}

/** Asks `judge` while the leaf is changed, or removed if `change` gives undefined. Bodies can be too large to copy. */
export function whileChanged({ holder, key }, change, judge) {
  const before = { ...holder }
  const value = change(holder[key])
  if (value !== undefined) holder[key] = value
  else if (Array.isArray(holder)) holder.splice(Number(key), 1)
  else delete holder[key]
  const verdict = judge()
  Object.assign(holder, before)
  return verdict
}

export const MUTANTS_PER_BODY = 5

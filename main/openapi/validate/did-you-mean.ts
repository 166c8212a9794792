/** A question to add to a message, if `word` is one slip of the finger away from a known one. */
export function didYouMean(word: string, known: readonly string[]): string {
  const near = known.find((candidate) => isOneEditApart(word.toLowerCase(), candidate.toLowerCase()))
  return near === undefined ? '' : ` Did you mean "${near}"?`
}

/** A letter too many, too few or wrong, or two that changed places. */
function isOneEditApart(a: string, b: string): boolean {
  if (Math.abs(a.length - b.length) > 1) return false
  let at = 0
  while (at < a.length && a[at] === b[at]) at++
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && a.slice(at + 2) === b.slice(at + 2)
  const [restOfA, restOfB] = [a.slice(at + 1), b.slice(at + 1)]
  return isSwap || restOfA === restOfB || restOfA === b.slice(at) || a.slice(at) === restOfB
}

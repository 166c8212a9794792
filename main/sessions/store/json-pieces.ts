import { randomUUID } from 'node:crypto'

/** Small enough for V8's young generation, where garbage is collected cheaply. */
const PIECE_CHARACTERS = 30_000

/** The text of `JSON.stringify(value)` in pieces, so that a long string is never copied whole. */
export function* jsonPieces(value: object): Generator<string> {
  const mark = randomUUID()
  const long: string[] = []
  const outline = JSON.stringify(value, (_key, item: unknown) => {
    if (typeof item !== 'string' || item.length <= PIECE_CHARACTERS) return item
    long.push(item)
    return mark
  })
  for (const [index, between] of outline.split(mark).entries()) {
    yield between
    yield* escapedPieces(long[index] ?? '')
  }
}

function* escapedPieces(text: string): Generator<string> {
  for (let start = 0; start < text.length;) {
    let end = start + PIECE_CHARACTERS
    // The halves of a surrogate pair would each be escaped.
    if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end++
    yield JSON.stringify(text.slice(start, end)).slice(1, -1)
    start = end
  }
}

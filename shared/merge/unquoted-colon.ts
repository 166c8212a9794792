import { lineEndAt, lineStartAt } from '../text-places'

export const QUOTE_THIS_VALUE = 'quote this value, since a colon in it starts a new key'

const KEY = String.raw`(?:"[^"]*"|'[^']*'|[^\s"'#{[,:][^:]{0,200}):[ \t]+`
const IN_BLOCK = new RegExp(String.raw`^[ \t]*(?:-[ \t]+)*${KEY}(?=[^\s"'{[|>&*!#](?:(?!\s#).)*:(?:\s|$))`)
const IN_BRACES = new RegExp(String.raw`[{,][ \t]*${KEY}(?=[^\s"'{[&*!#][^,{}[\]]*:\s)`)
const LONGEST_LINE = 10_000

/** Where the value starts, if the line at which a YAML parser gave up is like `summary: Note: read this`. */
export function unquotedColonNear(text: string, offset: number): number | undefined {
  const start = lineStartAt(text, offset)
  const line = text.slice(start, Math.min(lineEndAt(text, offset), start + LONGEST_LINE))
  const found = IN_BLOCK.exec(line) ?? IN_BRACES.exec(line)
  return found ? start + found.index + found[0].length : undefined
}

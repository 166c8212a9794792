import type { Tone } from '../../../ui/tone'
import { valueStartOf } from './json'
import type { Language, Outline } from './outline'

export interface Coloured {
  start: number
  end: number
  tone: Tone
}

/** Each row of a line colours the whole line, so a longer one stays plain. */
const LONGEST_COLOURED = 4000

/** Each pattern has one group for each of `TONES`. */
const TONES: Tone[] = ['accent', 'success', 'warning', 'special', 'neutral']
const MARKUP =
  /((?<=<\/?)[^\s!?/>]+)|((?<==)(?:"[^"<]*"|'[^'<]*'))|((?<=\s)[\w:.-]+(?==["']))|(&#?\w+;)|(^<[!?](?!\[).*|<\/?|\/?>)/g
const TOKENS: Partial<Record<Language, RegExp>> = {
  json: /("(?:[^"\\]|\\.)*"(?=:))|("(?:[^"\\]|\\.)*"?)|(-?\d[\d.eE+-]*)|(true|false|null)|([{}[\],:])/g,
  xml: MARKUP,
  html: MARKUP,
  graphql:
    /("(?:[^"\\]|\\.)*"(?=:)|\b\w+(?=:))|("(?:[^"\\]|\\.)*"?)|(\$\w+|-?\b\d[\d.eE+-]*)|(^(?:query|mutation|subscription|fragment)\b(?= )|\bon\b|@\w+|\b(?:true|false|null)\b)|(#.*|[{}[\](),:]|\.\.\.)/g,
}

/** With offsets into the outline's text. */
export function coloursOf(outline: Outline, line: number): Coloured[] {
  const [start, end, pattern] = [outline.starts[line]!, outline.endOf(line), TOKENS[outline.language]]
  if (!pattern) return []
  if (end - start > LONGEST_COLOURED) {
    if (outline.language !== 'json') return []
    const valueStart = valueStartOf(outline, line)
    return [
      { start, end: valueStart, tone: 'accent' },
      { start: valueStart, end, tone: 'success' },
    ]
  }
  return Array.from(outline.textOf(line).matchAll(pattern), (found) => ({
    start: start + found.index,
    end: start + found.index + found[0].length,
    tone: TONES[found.slice(1).findIndex(Boolean)]!,
  }))
}

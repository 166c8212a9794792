/** A range of a text, from `start` up to but without `end`. */
export interface Span {
  start: number
  end: number
}

/** Rewrites spans, which must be in order and apart. All between them stays as it is. */
export function replaceSpans<Item extends Span>(
  text: string,
  spans: Iterable<Item>,
  replace: (content: string, span: Item) => string,
): string {
  let replaced = ''
  let copied = 0
  for (const span of spans) {
    replaced += text.slice(copied, span.start) + replace(text.slice(span.start, span.end), span)
    copied = span.end
  }
  return replaced + text.slice(copied)
}

// What the values of a filter's terms stand for. The list and the proxy's rules must read them alike.

const TYPE_NAMES = new Map([
  ['js', 'script'],
  ['events', 'event-stream'],
])

/** The text that `type:` looks for in a media type. */
export function typeTermOf(value: string): string {
  return TYPE_NAMES.get(value.toLowerCase()) ?? value
}

/** `name`, or `name=part of its value`. */
export function headerTermOf(value: string): { name: string; part: string } {
  const [, name = '', part = ''] = /^([^=:]*)[=:]? ?(.*)$/s.exec(value)!
  return { name, part }
}

/** Addresses are percent-encoded, and people type `ada@example.com` or `café`. */
export function spellingsInAddress(typed: string): string[] {
  const text = typed.replace(/\p{Surrogate}/gu, '\uFFFD')
  const inPath = text.replace(/[^!-~]/gu, encodeURIComponent)
  const inQuery = text.replace(/[^?&=]+/g, encodeURIComponent)
  return [...new Set([text, inPath, inQuery])]
}

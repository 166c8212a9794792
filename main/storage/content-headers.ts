import type { ContentHeaders } from '../../shared/storage'

type Name = keyof ContentHeaders

const BEYOND_LATIN_1 = /[\u0100-\uffff]/

export const CONTENT_HEADER_NAMES: Name[] = [
  'cache-control',
  'content-disposition',
  'content-encoding',
  'content-language',
]

/** Gives nothing where none has a value, as for most files. */
export function contentHeadersOf(valueOf: (name: Name) => string | undefined): ContentHeaders | undefined {
  const pairs = CONTENT_HEADER_NAMES.map((name) => [name, valueOf(name)]).filter(([, value]) => value)
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined
}

/** A signed request can carry only ASCII. Browsers understand a file name that is percent-encoded. */
export function asciiHeaders(headers: ContentHeaders = {}): ContentHeaders | undefined {
  const escape = (text: string): string =>
    Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&')
  return contentHeadersOf((name) => headers[name]?.replace(/[^ -~]+/g, escape))
}

/** Node reads a header's bytes as Latin-1, though they are mostly UTF-8. */
export function fromHeader(value: string): string {
  if (BEYOND_LATIN_1.test(value)) return value
  const text = Buffer.from(value, 'latin1').toString()
  return text.includes('\ufffd') ? value : text
}

/** `aws-chunked` describes an upload, not the object, though some servers store it. */
export function storedEncoding(header: string = ''): string {
  return header
    .split(/ *, */)
    .filter((encoding) => encoding !== 'aws-chunked')
    .join(', ')
}

// Where the values in requests come from, as inference and the window both know it.

/** A place in a request. */
export interface LinkInput {
  in: 'path' | 'query' | 'header' | 'body'
  /**
   * The parameter's name, or a JSON pointer into the body, in which `*` stands for any item of an array.
   * It may also name a credential, such as `Authorization`, whose token then follows the scheme.
   */
  name: string
}

/** A place in a response. */
export interface LinkOutput {
  in: 'header' | 'body'
  /** The header's name, or a JSON pointer into the body, in which `*` stands for any item of an array. */
  name: string
  /** The place holds a URL, and the value is its last segment. */
  isLastSegment?: boolean
  /** The place holds a URL, and the value is this parameter of it. In a `Link` header, it is the `next` URL. */
  queryParameter?: string
}

/** Requests sent, at `input`, values that the responses of some operation held at `output`. */
export interface Link {
  input: LinkInput
  /** The `id` of the operation that gives the value. For a cursor, it is the one that takes it too. */
  from: string
  status: number
  output: LinkOutput
  /** That operation makes the thing that the value stands for, so calling it again gives a fresh one. */
  isMade: boolean
  /** How many different values were seen in both places. Only a sample of them is kept. */
  matches: number
}

/** A link, with the endpoint at its other end. */
export interface EndpointLink extends Link {
  endpoint: { id: string; method: string; path: string }
}

export interface EndpointLinks {
  sources: EndpointLink[]
  uses: EndpointLink[]
}

/** A pointer as people write a field, such as `items[].id`. */
export function fieldText(pointer: string): string {
  return keysOfPointer(pointer)
    .map((key) => (key === '*' ? '[]' : `.${key}`))
    .join('')
    .replace(/^\./, '')
}

/** The keys of a link's pointers are plain words, so none is escaped. */
export function keysOfPointer(pointer: string): string[] {
  return pointer.split('/').slice(1)
}

/** Such as `id`, or `the last segment of the Location header`. */
export function outputText({ in: place, name, isLastSegment, queryParameter }: LinkOutput): string {
  const whole = place === 'header' ? `the ${name} header` : fieldText(name)
  if (isLastSegment) return `the last segment of ${whole}`
  return queryParameter === undefined ? whole : `${queryParameter} in the next URL of ${whole}`
}

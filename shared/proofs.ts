// What a live server has shown about its API. It is plain data, which wins over what inference guesses.

/** A claim that is absent was not tested, or the test proved nothing. */
export interface InputProof {
  required?: boolean
  nullable?: boolean
  /** The server refuses a value outside the enum. */
  closed?: boolean
}

/** The part of JSON Schema that describes the body of an error. */
export interface ErrorSchema {
  type?: string | string[]
  required?: string[]
  properties?: Record<string, ErrorSchema>
  additionalProperties?: ErrorSchema
  items?: ErrorSchema
  anyOf?: ErrorSchema[]
}

export interface OperationProofs {
  /** Whether the server refuses a request without any. */
  credentials?: boolean
  /** By `inputName`. */
  inputs?: Record<string, InputProof>
  /** By status, then by media type. */
  errors?: Record<string, Record<string, ErrorSchema>>
}

/** By method and whole path, such as `POST /v1/pets/{petId}/toys`. The names of the parameters do not count. */
export type Proofs = Record<string, OperationProofs>

export interface Input {
  in: 'query' | 'header' | 'body'
  /** A parameter's name, or the keys that lead to a field, with `ITEM` for an array's items. None for a whole body. */
  keys: readonly string[]
}

export const ITEM = '*'
export const INPUT_NAME = /^(?:(?:query|header) .+|body(?: \/.*)?)$/

/** `query limit`, `header x-tenant`, `body`, or `body /owner/name` with a JSON pointer. */
export function inputName({ in: place, keys }: Input): string {
  if (place !== 'body') return `${place} ${place === 'header' ? keys[0]!.toLowerCase() : keys[0]}`
  const pointer = keys.map((key) => `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`).join('')
  return pointer ? `body ${pointer}` : 'body'
}

export function parseInput(name: string): Input {
  const place = name.split(' ', 1)[0] as Input['in']
  const rest = name.slice(place.length + 1)
  if (place !== 'body') return { in: place, keys: [rest] }
  const keys = rest.split('/').slice(1)
  return { in: place, keys: keys.map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~')) }
}

/** As people write it: `?limit`, `header x-tenant`, `items[].sku`. */
export function inputText(name: string): string {
  const { in: place, keys } = parseInput(name)
  if (place !== 'body') return place === 'query' ? `?${keys[0]}` : name
  const field = keys.map((key) => (key === ITEM ? '[]' : `.${key}`)).join('')
  return field.replace(/^\./, '') || 'the body'
}

/** Equal for two spellings of one operation. */
export function operationKey(operation: string): string {
  return operation.replace(/\{[^{}]*\}/g, '{}')
}

/** Of two proofs of one claim, the later stands. A claim that a later probe left open stays as it was. */
export function mergeProofs(...all: readonly (Proofs | undefined)[]): Proofs {
  const merged = new Map<string, [string, OperationProofs]>()
  for (const [operation, later] of all.flatMap((proofs) => Object.entries(proofs ?? {}))) {
    const [name = operation, earlier = {}] = merged.get(operationKey(operation)) ?? []
    const joined = { ...earlier, ...later }
    if (earlier.errors) joined.errors = { ...earlier.errors, ...later.errors }
    if (earlier.inputs) {
      joined.inputs = { ...earlier.inputs }
      for (const [input, proof] of Object.entries(later.inputs ?? {}))
        joined.inputs[input] = { ...earlier.inputs[input], ...proof }
    }
    merged.set(operationKey(operation), [name, joined])
  }
  return Object.fromEntries(merged.values())
}

/** Gives the proofs of the first of an operation's spellings that has any. */
export function proofFinder(proofs: Proofs): (...spellings: string[]) => OperationProofs | undefined {
  const byKey = new Map(Object.entries(mergeProofs(proofs)).map(([name, own]) => [operationKey(name), own]))
  return (...spellings) => spellings.map((spelling) => byKey.get(operationKey(spelling))).find(Boolean)
}

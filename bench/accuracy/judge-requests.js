import { endpointOf } from './document.js'
import { leavesOf, MUTANTS_PER_BODY, ofAnotherType, whileChanged } from './mutants.js'

/** Yields `[figure, isRight, what]` for each later request that the server accepted. */
export function* judgeRequests(document, { check }) {
  for (const { request, response, operation: label } of check) {
    const operation = document.operations.get(endpointOf(label))
    if (!operation || Math.floor(response.status / 100) !== 2) continue
    const { body, contentType = '' } = request
    const isForm = typeof body === 'string' && contentType.includes('urlencoded')
    const mediaType = Object.keys(operation.content).find((type) =>
      type.includes(isForm ? 'urlencoded' : 'json'),
    )
    const schema = operation.content[mediaType]?.schema

    let fault = operation.inputs.map((input) => faultOfInput(document, input, request)).find(Boolean)
    if (isForm) fault ??= document.faultOf(schema, readForm(body), 'text')
    else if (typeof body === 'object') fault ??= document.faultOf(schema, body)
    yield ['requestsAccepted', !fault, `${label} ${fault}`]

    if (fault || !schema || !body || typeof body !== 'object') continue
    for (const leaf of leavesOf(body).slice(0, MUTANTS_PER_BODY)) {
      const isRefused = whileChanged(leaf, ofAnotherType, () => Boolean(document.faultOf(schema, body)))
      yield ['requestsRejected', isRefused, `${label} ${leaf.field}`]
    }
  }
}

function faultOfInput(document, input, { query, headers }) {
  if (input.style === 'deepObject') return undefined
  const text = input.in === 'header' ? headers[input.name.toLowerCase()] : query[input.name]
  if (text === undefined) return input.required ? `lacks ${input.name}` : undefined
  const fault = document.faultOf(input.schema, input.explode === false ? text.split(',') : text, 'text')
  return fault && `${input.name}${fault}`
}

/** `a[b]=x` makes an object, and `a[0]=x` or `a[]=x` an array. */
function readForm(text) {
  const form = new Map()
  for (const [name, value] of new URLSearchParams(text)) {
    const keys = name.split('[').map((key) => key.replaceAll(']', ''))
    let level = form
    for (const key of keys.slice(0, -1)) {
      if (!(level.get(key) instanceof Map)) level.set(key, new Map())
      level = level.get(key)
    }
    level.set(keys.at(-1) || String(level.size), value)
  }
  return toJson(form)
}

function toJson(level) {
  if (!(level instanceof Map)) return level
  const object = Object.fromEntries(Array.from(level, ([key, value]) => [key, toJson(value)]))
  const isList = level.size > 0 && Object.keys(object).every((key, index) => key === String(index))
  return isList ? Object.values(object) : object
}

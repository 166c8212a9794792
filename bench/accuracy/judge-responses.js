import { createHash } from 'node:crypto'
import { endpointOf } from './document.js'
import { leavesOf, MUTANTS_PER_BODY, ofAnotherType, whileChanged } from './mutants.js'

const CHANGES = { rejects: ofAnotherType, rejectsNull: () => null, rejectsMissing: () => undefined }

/** Yields `[figure, isRight, what]` for the endpoints, and for each later exchange's route and answer. */
export function* judgeResponses(document, { truth, check }) {
  const expected = new Set(Object.keys(truth).map(endpointOf))
  for (const endpoint of document.operations.keys())
    yield ['endpointPrecision', expected.has(endpoint), endpoint]
  for (const endpoint of expected) yield ['endpointRecall', document.operations.has(endpoint), endpoint]

  for (const { id, request, response, operation: label } of check) {
    if (!truth[label]) continue
    const operation = document.route(request)
    yield ['routed', operation?.endpoint === endpointOf(label), `${request.path} to ${operation?.endpoint}`]
    const { body, status } = response
    if (!body || typeof body !== 'object' || !truth[label].statuses[status]) continue
    const schema = operation && schemaFor(document, operation, response)
    const fault = schema ? document.faultOf(schema, body) : 'has no schema'
    yield ['accepts', !fault, `${label} ${status} ${fault}`]
    if (fault) continue
    for (const leaf of chooseLeaves(body, id))
      for (const [figure, change] of Object.entries(CHANGES)) {
        const isRefused = whileChanged(leaf, change, () => Boolean(document.faultOf(schema, body)))
        yield [figure, isRefused, `${label} ${leaf.field}`]
      }
  }
}

function schemaFor(document, { responses }, { status, contentType = '' }) {
  const key = [status, `${Math.floor(status / 100)}XX`, 'default'].find((each) => each in responses)
  const offers = Object.entries(document.follow(responses[key])?.content ?? {})
  const bare = (type) => type.replace(/\s*;.*/, '').toLowerCase()
  const offer =
    offers.find(([type]) => bare(type) === bare(contentType)) ?? offers.find(([type]) => /json|\*/.test(type))
  return offer?.[1].schema
}

/** A few leaves at different fields, drawn by hash so that every run draws the same. */
function chooseLeaves(body, seed) {
  const firstOfField = new Map(
    leavesOf(body)
      .reverse()
      .map((leaf) => [leaf.field, leaf]),
  )
  const byLot = new Map()
  for (const [field, leaf] of firstOfField)
    byLot.set(
      createHash('sha256')
        .update(seed + field)
        .digest('hex'),
      leaf,
    )
  return [...byLot.keys()]
    .sort()
    .slice(0, MUTANTS_PER_BODY)
    .map((lot) => byLot.get(lot))
}

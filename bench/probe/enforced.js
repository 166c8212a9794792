// Which inputs the server really demands, and which a description says that it does. No code of Wharf's is used.
import { Driver } from './driver.js'
import { API } from './gitea.js'
import { operations } from './operations.js'

/**
 * Sends each operation once whole, and then once without each of its inputs, always on newly prepared things.
 * An input is enforced if the request then fails. Gives `{ operation, keys, status }` for every input.
 */
export async function tryWithoutEach(server) {
  const driver = new Driver(server)
  const inputs = []
  for (const operation of Object.keys(operations)) {
    await driver.reuse(operation)
    const { query, body } = driver.calls.findLast((call) => call.operation === operation).request
    for (const keys of [...keysIn(query, ['query']), ...keysIn(body, ['body'])]) {
      const request = JSON.parse(JSON.stringify(await driver.prepare(operation)))
      delete keys.slice(0, -1).reduce((holder, key) => holder[key], request)[keys.at(-1)]
      inputs.push({ operation, keys, status: (await driver.send(operation, request)).status })
    }
  }
  return inputs
}

function keysIn(value, before) {
  if (value?.constructor !== Object) return []
  return Object.entries(value).flatMap(([key, inner]) => [
    [...before, key],
    ...keysIn(inner, [...before, key]),
  ])
}

/** Holds a description's `required` against the truth. `calls` show which of its operations is which. */
export function scoreRequired(document, inputs, calls) {
  const judged = inputs.map(({ operation, keys, status }) => {
    const described = document.route(addressOf(calls.find((call) => call.operation === operation)))
    return {
      name: `${operation} ${keys.join('.')}`,
      status,
      isClaimed: isRequired(document, described, keys),
    }
  })
  const claimed = judged.filter(({ isClaimed }) => isClaimed)
  const enforced = judged.filter(({ status }) => status >= 400)
  return {
    claims: claimed.length,
    enforced: enforced.length,
    wrong: claimed.filter((input) => !enforced.includes(input)),
    missed: enforced.filter((input) => !claimed.includes(input)),
  }
}

export function addressOf({ operation, request }) {
  const [method, template] = operation.split(' ')
  return { method, path: API + template.replace(/\{(\w+)\}/g, (_hole, name) => request.path[name]) }
}

function isRequired(document, described, [place, ...keys]) {
  if (!described) return false
  if (place === 'query')
    return described.inputs.some((each) => each.in === place && each.name === keys[0] && each.required)
  let schema = document.follow(described.content['application/json']?.schema)
  for (const key of keys.slice(0, -1)) schema = document.follow(schema?.properties?.[key])
  return schema?.required?.includes(keys.at(-1)) ?? false
}

// Several procedures called by one request, as in `/rpc/user.me,post.list?batch=1&input={"0":…,"1":…}`.
import { isObject, parseExact, stringifyExact } from '../../../shared/exact-json'
import type { Body, Exchange } from '../../../shared/exchange'

const PROCEDURE = /^[A-Za-z_][\w.-]*$/
const MAX_CALLS = 200
/** Says only that the calls ended differently. */
const MULTI_STATUS = 207

/** The path of each procedure, if this path may be that of a batch. */
export function pathsInBatch(path: string): string[] {
  const start = path.lastIndexOf('/') + 1
  const names = path.slice(start).split(/,|%2c/i)
  const mayBeBatch =
    names.length > 1 && names.length <= MAX_CALLS && names.every((name) => PROCEDURE.test(name))
  return mayBeBatch ? names.map((name) => path.slice(0, start) + name) : []
}

/** The exchanges that a batch stands for, each as if it had been a batch of one. Any other exchange stands for itself. */
export function splitBatch(exchange: Exchange): Exchange[] {
  const { request, response } = exchange
  const paths = pathsInBatch(request.path)
  if (paths.length === 0) return [exchange]
  // Without a sign of batching, it is a list of ids.
  const inputs = [request.body?.text, ...request.query.map(([, value]) => value)]
  if (!request.query.some(([name]) => name === 'batch') && !inputs.some(byPosition)) return [exchange]

  const answers = jsonIn(response.body?.text)
  const [sent, query] = [byPosition(request.body?.text), request.query.map(([, value]) => byPosition(value))]
  const inputOf = (all: Record<string, unknown>, index: number): string => stringifyExact({ 0: all[index] })
  return paths.map((path, index) => {
    const answer = Array.isArray(answers) && answers.length === paths.length ? answers[index] : undefined
    const hasFailed = isObject(answer) && 'error' in answer
    const body: Body = answer === undefined ? {} : { text: stringifyExact([answer]) }
    return {
      ...exchange,
      request: {
        ...request,
        path,
        query: request.query.map(([key, value], at) => [key, query[at] ? inputOf(query[at], index) : value]),
        body: sent ? { text: inputOf(sent, index) } : request.body,
      },
      response: {
        ...response,
        status: response.status === MULTI_STATUS && !hasFailed ? 200 : response.status,
        body,
      },
    }
  })
}

/** The inputs of a batch are an object whose keys count from 0. */
function byPosition(text: string | undefined): Record<string, unknown> | undefined {
  const value = /^\s*\{\s*"\d+"/.test(text ?? '') ? jsonIn(text) : undefined
  return isObject(value) && Object.keys(value).every((key) => /^\d{1,3}$/.test(key)) ? value : undefined
}

function jsonIn(text: string | undefined): unknown {
  try {
    return parseExact(text ?? '')
  } catch {
    return undefined
  }
}

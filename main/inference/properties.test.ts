import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parse } from 'yaml'
import type { Exchange } from '../../shared/exchange'
import { maskExchange } from '../../shared/secrets'
import { documentText, emit, type OpenApiVersion } from '../openapi/generate'
import { validateDocument } from '../openapi/validate/validate'
import {
  createRouter,
  merge,
  parseSummary,
  redact,
  resolve,
  serialiseSummary,
  type ApiModel,
  type Summary,
} from '.'
import { linkedTraffic, sockets, traffic } from './testing/arbitrary-traffic'
import { modelOf, summaryOf } from './testing/traffic'
import { isValidOpenApi, valueChecker } from './testing/validators'

/** Set WHARF_TEST_SEED to try other traffic. */
const runs = (numRuns: number) => ({ seed: Number(process.env.WHARF_TEST_SEED ?? 1), numRuns })
const version = fc.constantFrom<OpenApiVersion>('3.0', '3.1', '3.2')
const WITH_DEAD_ENDS = { corrections: [{ kind: 'noise', noise: 'deadEnd', isShown: true }] } as const

function expectSamplesToFit(exchanges: Exchange[], model: ApiModel, version: OpenApiVersion) {
  const document = emit(model, { version })
  const check = valueChecker(document)
  const route = createRouter(model)
  for (const { request, response } of exchanges) {
    const { method, path } = route(request.method, request.path)!
    const item: any = document.paths[path]
    const operation =
      item[method.toLowerCase()] ?? (item.additionalOperations ?? item['x-additionalOperations'])[method]
    const faultIn = (described: any, text: string) =>
      check(described.content['application/json'].schema, JSON.parse(text))
    if (response.status > 0 && response.status !== 204) {
      expect(faultIn(operation.responses[response.status], response.body!.text!)).toBeUndefined()
    }
    if (response.status >= 400) continue
    if (request.body) expect(faultIn(operation.requestBody, request.body.text!)).toBeUndefined()
    else expect(operation.requestBody?.required).toBeFalsy()
    for (const { name, in: place, required } of operation.parameters ?? []) {
      if (required && place === 'query')
        expect(request.query.some(([sent]) => sent.startsWith(name))).toBe(true)
    }
  }
}

test('every sample fits the description of its operation', () => {
  fc.assert(
    fc.property(traffic, version, (exchanges, version) =>
      expectSamplesToFit(exchanges, modelOf(exchanges, WITH_DEAD_ENDS), version),
    ),
    runs(30),
  )
})

test('every sample still fits when the summary was redacted', () => {
  fc.assert(
    fc.property(traffic, (exchanges) =>
      expectSamplesToFit(exchanges, resolve(redact(summaryOf(exchanges)), WITH_DEAD_ENDS), '3.1'),
    ),
    runs(10),
  )
})

function expectSameInParts(anyTraffic: typeof traffic, keep: (summary: Summary) => Summary, count = 40) {
  const rearranged = anyTraffic.chain((exchanges) =>
    fc.tuple(
      fc.constant(exchanges),
      fc.shuffledSubarray(exchanges, { minLength: exchanges.length }),
      fc.nat(20),
      fc.nat(20),
    ),
  )
  fc.assert(
    fc.property(rearranged, ([exchanges, shuffled, first, second]) => {
      const [a, b, c] = [
        shuffled.slice(0, first),
        shuffled.slice(first, first + second),
        shuffled.slice(first + second),
      ].map(summaryOf)
      resolve(c!)
      const merged = merge(c!, keep(merge(a!, structuredClone(b!))))
      expect(JSON.stringify(resolve(merged), null, 1)).toBe(JSON.stringify(modelOf(exchanges), null, 1))
    }),
    runs(count),
  )
}

test('order and splitting never change the result', () => {
  expectSameInParts(traffic, (summary) => summary)
})

test('nor the links, which are valid in any version', () => {
  expectSameInParts(linkedTraffic, (summary) => parseSummary(serialiseSummary(summary)))
  fc.assert(
    fc.property(linkedTraffic, version, (exchanges, version) => {
      const model = modelOf(exchanges)
      fc.pre(model.operations.some(({ links }) => links))
      expect(validateDocument(emit(model, { version }))).toEqual([])
    }),
    runs(20),
  )
})

// A stored summary has forgotten its secrets, and so cannot keep them out of another's examples.
test('nor does storing, of traffic without secrets', () => {
  const masked = traffic.map((exchanges) => exchanges.map((exchange) => maskExchange(exchange)))
  expectSameInParts(masked, (summary) => parseSummary(serialiseSummary(summary)))
})

test('nor do they change the messages of WebSockets', () => {
  expectSameInParts(sockets, (summary) => summary, 12)
  const masked = sockets.map((exchanges) => exchanges.map((exchange) => maskExchange(exchange)))
  expectSameInParts(masked, (summary) => parseSummary(serialiseSummary(summary)), 8)
})

test('every JSON message fits a schema of its direction, also when the summary was redacted', () => {
  fc.assert(
    fc.property(sockets, version, fc.boolean(), (exchanges, version, isRedacted) => {
      const summary = summaryOf(exchanges)
      const model = resolve(isRedacted ? redact(summary) : summary)
      const document = emit(model, { version })
      expect(validateDocument(document, { warnings: false })).toEqual([])
      const check = valueChecker(document)
      for (const { request, frames } of exchanges) {
        const { get }: any = document.paths[createRouter(model)('GET', request.path)!.path]
        for (const { direction, body } of frames!.filter(({ body }) => /^(?:42)?[[{]/.test(body.text!))) {
          const schemas: object[] = Object.values(get['x-websocket-messages'][direction])
          const fits = (value: unknown) => schemas.some((schema) => !check(schema, value))
          const value = JSON.parse(body.text!.replace(/^42/, ''))
          expect(fits(value) || (value.length > 0 && value.every(fits)), body.text).toBe(true)
        }
      }
    }),
    runs(8),
  )
})

test('any document is valid, and its YAML reads back the same', async () => {
  await fc.assert(
    fc.asyncProperty(traffic, version, async (exchanges, version) => {
      const document = emit(modelOf(exchanges), { version })
      expect(validateDocument(document, { warnings: false })).toEqual([])
      expect(await isValidOpenApi(document)).toBe(true)
      expect(parse(documentText(document, 'yaml'))).toEqual(JSON.parse(documentText(document, 'json')))
    }),
    runs(20),
  )
})

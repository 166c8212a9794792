import type { IncomingHttpHeaders } from 'node:http'
import { parseExact } from '../../../shared/exact-json'
import { HTTP_TOKEN, mediaTypeOf, type Pair } from '../../../shared/exchange'
import { isJson } from '../../../shared/json-text'
import { bodyKindOf } from '../../inference/summary/bodies'
import { Description, STATUSES_WITHOUT_BODY, statusKeyFor } from '../document/description'
import { asNode, asText, type Located, type Node } from '../document/nodes'
import { operationLabel, type Operation } from '../document/operations'
import { Routes, type RouteMatch } from '../document/routes'
import { checkValue } from '../schemas/check-value'
import { fieldText, isViolation } from '../schemas/mismatch'
import { encodeBody, plainText } from './encode'
import { negotiate } from './negotiate'
import { asHeaderValue, INERT, problem, type MockResponse } from './response'
import { fits, sampleOf } from './sample'

/** Headers that depend on the actual message, so their examples are not sent. */
const FRAMING_HEADER =
  /^(?:content-(?:type|length|encoding|security-policy)|transfer-encoding|connection|trailer|upgrade|access-control-.*)$/i

/** Answers requests from a description alone. */
export class Mock {
  readonly description: Description
  readonly #routes: Routes

  constructor(document: object) {
    this.description = new Description(document as Node)
    this.#routes = new Routes(this.description)
  }

  match(method: string, path: string): RouteMatch | undefined {
    return (
      this.#routes.match(method, path) ?? (method === 'HEAD' ? this.#routes.match('GET', path) : undefined)
    )
  }

  /** The header `Prefer: code=404, example=NAME` chooses among the documented answers. */
  answer(method: string, path: string, headers: IncomingHttpHeaders = {}): MockResponse {
    const { operation } = this.match(method, path) ?? {}
    if (operation) return this.#respond(operation, String(headers.prefer ?? ''), headers.accept)
    const allowed = this.#routes.methods.filter((other) => this.#routes.match(other, path)).join(', ')
    if (allowed === '') return problem(404, `The description has no path ${path}.`)
    return problem(405, `The description has only ${allowed} for ${path}.`, [['allow', allowed]])
  }

  #respond(operation: Operation, prefer: string, accept: string | undefined): MockResponse {
    const responses = this.description.responses(operation)
    const asked = preferredStatus(prefer)
    const status = Number(asked ?? usualStatus([...responses.keys()]))
    const response = responses.get(statusKeyFor(status, responses) ?? '')
    if (!response && asked)
      return problem(
        400,
        `${operationLabel(operation)} has no response ${asked}, only ${[...responses.keys()].join(', ')}.`,
      )
    const headers = [...this.#headersOf(response), ...INERT]
    const reason = `The description's response ${status} of ${operationLabel(operation)}.`
    const answer = { status, headers, source: 'spec', reason } as const
    const content = this.description.children(response, 'content')
    if (content.size === 0 || STATUSES_WITHOUT_BODY.includes(status)) return answer

    const key = negotiate(accept, [...content.keys()])
    if (key === undefined)
      return problem(406, `This response comes only as ${[...content.keys()].join(', ')}.`)
    const media = content.get(key)!
    const example = /\bexample=(?:"([^"]*)"|([^\s,;]+))/i.exec(prefer)?.slice(1).find(Boolean)
    const names = Object.keys(asNode(media.node.examples))
    if (example !== undefined && !names.includes(example))
      return problem(
        400,
        `This response has no example "${example}"${names.length > 0 ? `, only ${names.join(', ')}` : ''}.`,
      )
    const mediaType = key.includes('*') ? (key.startsWith('text/') ? 'text/plain' : 'application/json') : key
    const { body, warning } = this.#bodyOf(media, mediaTypeOf(mediaType), example)
    return { ...answer, headers: [...headers, ['content-type', asHeaderValue(mediaType)]], body, warning }
  }

  #bodyOf(
    media: Located,
    mediaType: string,
    example: string | undefined,
  ): Pick<MockResponse, 'body' | 'warning'> {
    const schema = this.description.schemaOf(media)
    const item = this.description.itemSchemaOf(media)
    const kind = bodyKindOf(mediaType)
    const given = this.#examplesOf(media, example, kind === 'json')
    if (given.length === 0 && !item && schema.allowsAnything && (kind === 'text' || kind === 'binary'))
      return { body: '' }
    const values = given.length > 0 ? given : [item ? [sampleOf(item)] : sampleOf(schema)]
    const value = kind === 'json' ? (values.find((each) => fits(each, schema)) ?? values[0]) : values[0]
    const [root] = schema.variants
    const body = encodeBody(value, mediaType, asText(asNode(root?.first('xml')).name) ?? root?.name)
    const [fault] =
      kind === 'json' ? checkValue(value, schema, { direction: 'response' }).filter(isViolation) : []
    const subject = given.length > 0 ? 'The example' : 'The made-up value'
    return {
      body,
      warning:
        fault && `${subject} does not fit its schema: ${fieldText(fault.field) || 'it'} ${fault.message}.`,
    }
  }

  #headersOf(response: Located | undefined): Pair[] {
    return [...this.description.children(response, 'headers')]
      .filter(([name]) => HTTP_TOKEN.test(name) && !FRAMING_HEADER.test(name))
      .map(([name, header]) => {
        const schema = this.description.schemaOf(header)
        const [value = schema.allowsAnything ? name : sampleOf(schema)] = this.#examplesOf(header)
        return [name, asHeaderValue(plainText(value))]
      })
  }

  /** Of a media type or header: the one with this name, or all. */
  #examplesOf(owner: Located, name?: string, isJsonBody: boolean = false): unknown[] {
    const examples = this.description.children(owner, 'examples')
    const chosen = name === undefined ? [...examples.values()] : [examples.get(name)!]
    const schema = this.description.schemaOf(owner)
    const read = (value: unknown, isSerialized: boolean): unknown => {
      if (!isJsonBody || typeof value !== 'string' || !isJson(value)) return value
      // Authors often paste a JSON body in as text.
      const isPasted = /^\s*[[{]/.test(value) && !schema.variants.some(({ type }) => type === 'string')
      return isSerialized || isPasted ? parseExact(value) : value
    }
    return [
      ...chosen.flatMap(({ node }) => [
        node.dataValue,
        read(node.value, false),
        read(node.serializedValue, true),
      ]),
      read(owner.node.example, false),
    ].filter((value) => value !== undefined)
  }
}

/** The status that a `Prefer` header asks for. */
export function preferredStatus(prefer: string): number | undefined {
  return Number(/\b(?:code|status)="?([2-5]\d\d)\b/i.exec(prefer)?.[1]) || undefined
}

/** The lowest 2xx status, or else another documented one. */
function usualStatus(keys: string[]): string {
  const statuses = keys
    .map((key) => key.replace(/XX$/i, '00'))
    .filter((key) => /^[2-5]\d\d$/.test(key))
    .sort()
  return statuses[0]?.startsWith('2') || !keys.includes('default') ? (statuses[0] ?? '200') : '200'
}

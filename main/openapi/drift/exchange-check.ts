import type { ValuePlace } from '../../../shared/conformance'
import {
  headerValue,
  isHttpStatus,
  type Exchange,
  type ExchangeRequest,
  type ExchangeResponse,
} from '../../../shared/exchange'
import { isSecretName, maskSecretValues } from '../../../shared/secrets'
import { addCount } from '../../inference/collections'
import { isDataName } from '../../inference/schemas/maps'
import { bodyKindOf, readBody, type BodyKind } from '../../inference/summary/bodies'
import { partsOf } from '../../inference/summary/headers'
import { mediaKeyFor, STATUSES_WITHOUT_BODY, statusKeyFor, type Description } from '../document/description'
import { asList, asNode, valueAt, type Located } from '../document/nodes'
import { isIgnoredParameter, parametersOf, type Operation, type Parameter } from '../document/operations'
import { referenceOf } from '../document/references'
import type { RouteMatch } from '../document/routes'
import { checkValue, type CheckOptions, type Direction } from '../schemas/check-value'
import { isViolation } from '../schemas/mismatch'
import type { Schema } from '../schemas/schema-set'
import { typeOfValue } from '../schemas/variant'
import { isUnknownValue, observationOf, type Observation } from './observation'
import { headerValueOf, ParameterValues, splitFormFields } from './parameter-values'
import { isSecretAt, type Secrets } from './secret-fields'

type ValueOptions = Pick<CheckOptions, 'direction' | 'isText'> &
  Pick<Observation, 'body' | 'isSecret'> & { at: ValuePlace; owner?: Located }

/** A value that was held against a schema. `owner` is the parameter or header that has the schema. */
export type CheckedValue = ValueOptions & { value: unknown; schema: Schema }

const SAME_FOR_ANY_VALUE = ['properties', 'required', 'type', 'format']
const MAX_REPEATS = 3

/** Holds one exchange against the operation that it belongs to. */
export class ExchangeCheck {
  readonly observations: Observation[] = []
  /** The documented response that it fell under, such as `200` or `4XX`. */
  statusKey: string | undefined
  /** With a schema to follow, but empty, not kept, cut off or not to be parsed. */
  unreadBodies = 0

  constructor(
    readonly description: Description,
    readonly secrets: Secrets,
    readonly onUnchecked: CheckOptions['onUnchecked'],
    /** For someone who reads this one exchange. It gets each value, and repeats and refused requests count too. */
    readonly checked?: CheckedValue[],
  ) {}

  run({ request, response }: Exchange, { operation, pathValues }: RouteMatch): this {
    if (!isHttpStatus(response.status)) return this
    // A request that was refused may well have been wrong, which is no fault of the description.
    if (response.status < 400 || this.checked) {
      this.#parameters(request, operation, pathValues)
      // `/pets/search` is another operation than `/pets/{id}`, and says nothing about that one.
      const stray = this.observations.find(isWordForNumber)
      if (stray) return Object.assign(this, { observations: [stray] })
      this.#requestBody(request, operation)
    }
    this.#response(response, operation)
    return this
  }

  /** For a request that has yet to be answered. */
  runRequest(request: ExchangeRequest, { operation, pathValues }: RouteMatch): this {
    this.#parameters(request, operation, pathValues)
    this.#requestBody(request, operation)
    return this
  }

  #parameters(request: ExchangeRequest, operation: Operation, pathValues: RouteMatch['pathValues']): void {
    const values = new ParameterValues(request, pathValues)
    for (const parameter of parametersOf(this.description.references, operation)) {
      const { name, in: place, node } = parameter
      const value = values.of(parameter, this.description.schemaOf(parameter))
      if (isIgnoredParameter(parameter)) continue
      if (value === undefined ? !wouldShow(request, parameter) : value === '' && node.allowEmptyValue)
        continue
      const isSecret = place === 'cookie' || isSecretName(name) || this.secrets.isApiKey(place, name)
      const at = { side: 'request', in: place as ValuePlace['in'], path: [name] } as const
      this.#textValue(value, parameter, `${place} parameter ${name}`, { direction: 'request', isSecret, at })
    }
    const listed = [operation.item, operation].flatMap(({ node }) => asList(node.parameters))
    if (request.query.length === 0 || listed.some((each) => this.#isUnread(each))) return
    const names = partsOf(request).query.flatMap(([name]) =>
      this.secrets.isApiKey('query', name) || isDataName(name) ? [] : [name],
    )
    for (const [name, value] of values.unclaimed(new Set(names)))
      this.observations.push({
        kind: 'undocumented-parameter',
        place: `query parameter ${maskSecretValues(name)}`,
        message: 'The parameter is not documented.',
        specPath: operation.path,
        name: maskSecretValues(name),
        isSecret: isSecretName(name),
        value,
        at: { side: 'request', in: 'query', path: [name] },
      })
  }

  /** A reference that leads nowhere, or to the web, stands for anything. */
  #isUnread(value: unknown): boolean {
    const reference = referenceOf(value)
    return reference !== undefined && !this.description.references.target(reference)
  }

  /** Of a parameter or header. */
  #textValue(value: unknown, owner: Located, place: string, options: ValueOptions): void {
    if (value !== undefined)
      this.#value(value, this.description.schemaOf(owner), place, { ...options, isText: true, owner })
    else if (owner.node.required === true)
      this.observations.push({
        kind: 'missing-required',
        place,
        message: 'It is required, but missing.',
        specPath: owner.path,
        at: options.at,
      })
  }

  #requestBody(request: ExchangeRequest, operation: Operation): void {
    const owner = this.description.child(operation, 'requestBody')
    if (request.body && request.body.text !== '') {
      const place = owner ?? { node: {}, path: [...operation.path, 'requestBody'] }
      this.#content(request, place, 'request body', 'request')
    } else if (owner && Number(headerValue(request.headers, 'content-length')) > 0) this.unreadBodies++
    else if (owner)
      this.#textValue(undefined, owner, 'request body', { direction: 'request', at: bodyOf('request') })
  }

  #response(response: ExchangeResponse, operation: Operation): void {
    const { status, headers } = response
    const responses = this.description.responses(operation)
    this.statusKey = statusKeyFor(status, responses)
    const place = `response ${this.statusKey ?? status}`
    const owner = responses.get(this.statusKey ?? '')
    if (!owner) {
      const specPath = [...operation.path, 'responses']
      this.observations.push({
        kind: 'undocumented-status',
        place,
        message: 'The status is not documented.',
        specPath,
        name: String(status),
        at: { side: 'response', in: 'status', path: [] },
      })
      return
    }
    for (const [name, header] of headers.length > 0 ? this.description.children(owner, 'headers') : []) {
      const value = headerValueOf(headers, name, header.node, this.description.schemaOf(header))
      // Browsers leave cookies out of what they export.
      if (/^content-type$/i.test(name) || (value === undefined && /^set-cookie$/i.test(name))) continue
      this.#textValue(value, header, `${place} header ${name}`, {
        direction: 'response',
        isSecret: isSecretName(name),
        at: { side: 'response', in: 'header', path: [name] },
      })
    }
    // A capture may show the cached body for these, but none was sent.
    if (status >= 200 && !STATUSES_WITHOUT_BODY.includes(status) && operation.method !== 'HEAD')
      this.#content(response, owner, place, 'response')
  }

  #content(
    { body, contentType = '' }: ExchangeRequest | ExchangeResponse,
    owner: Located,
    where: string,
    direction: Direction,
  ): void {
    if (this.#isUnread(valueAt(this.description.document, owner.path))) return
    const read = readBody(body, contentType)
    const content = this.description.children(owner, 'content')
    // A description cannot say that a response has a body only sometimes, so none is no finding.
    if (!read) return void (this.unreadBodies += Number(content.size > 0))
    const key = mediaKeyFor(read.mediaType + contentType.replace(/^[^;]*/, ''), content.keys())
    const listed = key ?? mediaKeyFor(read.mediaType, content.keys())
    const place = `${where} ${listed ?? read.mediaType}`
    if (listed === undefined) {
      const message = `The ${content.size > 0 ? 'media type' : 'body'} is not documented.`
      this.observations.push({
        kind: 'undocumented-media-type',
        place,
        message,
        specPath: owner.path,
        name: read.mediaType,
        side: direction,
        at: bodyOf(direction),
      })
      return
    }
    const media = content.get(listed)!
    const kind = bodyKindOf(read.mediaType)
    const schema = this.#schemaOfValues(media, kind)
    if (!schema) return
    const isText = kind === 'form' || kind === 'multipart'
    if (read.values.length === 0 && (isText || kind === 'json') && !schema.allowsAnything) this.unreadBodies++
    const isStream = kind === 'events' || read.values.length > 1
    for (const [index, given] of read.values.entries()) {
      const at = bodyOf(direction, isStream ? [index] : [])
      const value = kind === 'form' ? splitFormFields(given, asNode(media.node.encoding), schema) : given
      this.#value(value, schema, place, { direction, isText, body: kind === 'json' ? body : undefined, at })
    }
  }

  /** For what `readBody` gives: the items of a stream, or else the whole body. */
  #schemaOfValues(media: Located, kind: BodyKind): Schema | undefined {
    const whole = this.description.schemaOf(media)
    if (kind === 'json' || kind === 'form' || kind === 'multipart') return whole
    const item =
      this.description.itemSchemaOf(media) ??
      (kind === 'lines' ? whole.variants[0]?.inner('items') : undefined)
    if (kind === 'events')
      return item?.variants[0]?.properties.get('data')?.variants[0]?.inner('contentSchema')
    // Text that happens to be JSON is still a string.
    return item ?? (whole.variants.some(({ type }) => type === 'string') ? undefined : whole)
  }

  #value(value: unknown, schema: Schema, place: string, { body, ...options }: ValueOptions): void {
    this.checked?.push({ ...options, value, schema })
    const { onUnchecked } = this
    const repeats = new Map<string, number>()
    const mismatches = checkValue(value, schema, { ...options, isUnknown: isUnknownValue, onUnchecked })
    for (const mismatch of mismatches) {
      // Every item of a long list may have the same undocumented field, or the same wrong type.
      if (!this.checked && SAME_FOR_ANY_VALUE.includes(mismatch.keyword)) {
        const { keyword, schemaPath, field } = mismatch
        const sort = `${keyword},${typeOfValue(mismatch.value)},${schemaPath.join()},${field.join()}`
        addCount(repeats, sort)
        if (repeats.get(sort)! > MAX_REPEATS) continue
      }
      const isSecret = options.isSecret || isSecretAt(mismatch, value, schema)
      // Masking leaves 0 in place of a secret number.
      const isMasked =
        isSecret && mismatch.value === 0 && mismatch.keyword !== 'type' && isViolation(mismatch)
      if (!isMasked)
        this.observations.push(
          Object.assign(observationOf(mismatch, place), { body, isSecret, at: options.at }),
        )
    }
  }
}

function bodyOf(side: Direction, path: ValuePlace['path'] = []): ValuePlace {
  return { side, in: 'body', path }
}

function isWordForNumber({ place, mismatch, value }: Observation): boolean {
  return (
    Boolean(place?.startsWith('path ')) && mismatch?.keyword === 'type' && /^[a-z_-]+$/i.test(String(value))
  )
}

/** Whether the capture would show the parameter, had it been sent. Browsers leave cookies out of their exports. */
function wouldShow({ headers }: ExchangeRequest, parameter: Parameter): boolean {
  if (parameter.in === 'cookie') return headerValue(headers, 'cookie') !== undefined
  return parameter.in === 'header' ? headers.length > 0 : parameter.in === 'query'
}

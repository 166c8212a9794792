import { spansSegments } from '../../../shared/multi-segment'
import { mediaKeyFor, statusKeyFor, type Description } from '../document/description'
import { asText, type Located } from '../document/nodes'
import {
  isIgnoredParameter,
  parameterKey,
  parameterNamesIn,
  parametersOf,
  type Operation,
  type Parameter,
} from '../document/operations'
import type { Direction } from '../schemas/check-value'
import type { Schema } from '../schemas/schema-set'
import type { ChangeList, ChangeLocation } from './change-list'
import { presenceDifference, wordingDifferences, type Member } from './rules'
import { securityDifference } from './security'
import { isStructured, styleOf, textTypeDifference } from './styles'

type OldAndNew<Value> = readonly [old: Value, now: Value]

/** Compares two versions of one operation. */
export class OperationDiff {
  constructor(
    readonly descriptions: OldAndNew<Description>,
    readonly list: ChangeList,
    readonly label: string,
    /** The API makes the call, as with a webhook, so its users receive the request. */
    readonly isReversed: boolean,
  ) {}

  run(operations: OldAndNew<Operation>): void {
    const [old, now] = operations
    const spot = this.#location('request')
    this.#compareWording(spot, operations)
    const [before, after] = operations.map(({ node }) => asText(node.operationId))
    if (before && before !== after)
      this.list.add(spot, {
        rule: 'operation-id-changed',
        message: 'The operation id changed.',
        before,
        after,
      })
    this.list.add(spot, securityDifference([this.descriptions[0], old], [this.descriptions[1], now]))
    this.#compareParameters(operations)
    this.#compareRequestBodies(
      this.#both(operations, (description, each) => description.child(each, 'requestBody')),
    )
    this.#compareResponses(this.#both(operations, (description, each) => description.responses(each)))
  }

  #location(part: Direction, place?: string): ChangeLocation {
    const isSentByUsers = (part === 'request') !== this.isReversed
    return { direction: isSentByUsers ? 'request' : 'response', operation: this.label, place }
  }

  #both<From, To>(
    [old, now]: OldAndNew<From>,
    read: (description: Description, from: From) => To,
  ): OldAndNew<To> {
    return [read(this.descriptions[0], old), read(this.descriptions[1], now)]
  }

  #compareWording(spot: ChangeLocation, [old, now]: OldAndNew<Located>): void {
    // Before 3.2, the summary of a response is written as an extension.
    const wordingOf =
      ({ node }: Located) =>
      (key: string): unknown =>
        node[key] ?? node[`x-${key}`]
    for (const difference of wordingDifferences(wordingOf(old), wordingOf(now)))
      this.list.add(spot, difference)
  }

  #compareParameters(operations: OldAndNew<Operation>): void {
    const [old, now] = this.#both(operations, ({ references }, operation) => {
      // A path parameter is known by its position, since its name is never sent.
      const names = parameterNamesIn(operation.template)
      const keyOf = (each: Parameter): string =>
        each.in === 'path' ? `path ${names.indexOf(each.name)}` : parameterKey(each)
      return new Map(parametersOf(references, operation).map((each) => [keyOf(each), each]))
    })
    for (const key of new Set([...old.keys(), ...now.keys()])) {
      const [before, after] = [old.get(key), now.get(key)]
      const { name, in: place } = (after ?? before)!
      if (isIgnoredParameter({ name, in: place }) || (place === 'path' && !(before && after))) continue
      const spot = this.#location('request', `${place} parameter ${name}`)
      this.#compareValues(spot, 'parameter', place, [before, after])
      if (place !== 'path') continue
      const spans = spansSegments(operations[1].template, name, after!.node)
      if (spans !== spansSegments(operations[0].template, before!.name, before!.node))
        this.list.add(spot, {
          rule: spans ? 'constraint-loosened' : 'constraint-tightened',
          message: `It may ${spans ? 'now' : 'no longer'} span segments.`,
        })
    }
  }

  /** For parameters and headers. */
  #compareValues(
    spot: ChangeLocation,
    noun: string,
    place: string,
    [old, now]: OldAndNew<Located | undefined>,
  ): void {
    if (place !== 'path') this.list.add(spot, presenceDifference(noun, memberOf(old), memberOf(now)))
    if (!old || !now) return
    this.#compareWording(spot, [old, now])
    const schemas = this.#both([old, now], (description, each) => description.schemaOf(each))
    const [before, after] = [old, now].map((each) => styleOf(each, place, schemas.every(isStructured)))
    if (before !== after)
      this.list.add(spot, { rule: 'style-changed', message: 'It is written differently.', before, after })
    const [wasAllowed, isAllowed] = [old, now].map(({ node }) => node.allowEmptyValue === true)
    if (wasAllowed !== isAllowed)
      this.list.add(spot, {
        rule: isAllowed ? 'constraint-loosened' : 'constraint-tightened',
        message: `It may ${isAllowed ? 'now' : 'no longer'} be empty.`,
      })
    const retyped = (old.node.content ?? now.node.content) ? undefined : textTypeDifference(...schemas)
    if (retyped) this.list.add(spot, retyped)
    else this.list.addSchemas(spot, ...schemas)
  }

  #compareRequestBodies([old, now]: OldAndNew<Located | undefined>): void {
    const spot = this.#location('request', 'request body')
    if (now) this.list.add(spot, presenceDifference('body', memberOf(old), memberOf(now)))
    if (old) this.#compareContent('request', 'request body', [old, now])
  }

  #compareResponses([old, now]: OldAndNew<Map<string, Located>>): void {
    const isSuccess = (status: string): boolean => /^[23]/.test(status) && status !== '304'
    // A status that is spelled out on one side may fall under a range on the other. `default` is for errors,
    // unless it is the only way to succeed on its side, and the other has none.
    const standsForSuccess = (responses: Map<string, Located>): boolean =>
      ![...responses.keys()].some(isSuccess) && !(responses === old ? now : old).has('default')
    const partnerOf = (status: string, others: Map<string, Located>): Located | undefined => {
      const key = statusKeyFor(status, others)
      const isForErrors = key === 'default' && isSuccess(status) && !standsForSuccess(others)
      return key === undefined || isForErrors ? undefined : others.get(key)
    }
    for (const status of new Set([...old.keys(), ...now.keys()])) {
      const [before, after] = [partnerOf(status, old), partnerOf(status, now)]
      const place = `response ${status}`
      if (before && after) this.#compareResponse(place, [before, after])
      else {
        const action = after ? 'added' : 'removed'
        const isSpelledOut =
          /XX$/i.test(status) && [...(after ? old : now).keys()].some((key) => key[0] === status[0])
        const rule =
          isSuccess(status) && !isSpelledOut
            ? (`success-status-${action}` as const)
            : (`status-${action}` as const)
        this.list.add(this.#location('response', place), { rule, message: `The response was ${action}.` })
      }
    }
  }

  #compareResponse(place: string, responses: OldAndNew<Located>): void {
    this.#compareWording(this.#location('response', place), responses)
    const [old, now] = this.#both(responses, (description, response) => {
      const headers = description.children(response, 'headers')
      return new Map(Array.from(headers, ([name, header]) => [name.toLowerCase(), header]))
    })
    for (const name of new Set([...old.keys(), ...now.keys()]))
      if (name !== 'content-type')
        this.#compareValues(this.#location('response', `${place} header ${name}`), 'header', 'header', [
          old.get(name),
          now.get(name),
        ])
    this.#compareContent('response', place, responses)
  }

  #compareContent(part: Direction, place: string, owners: OldAndNew<Located | undefined>): void {
    const [old, now] = this.#both(owners, (description, owner) => description.children(owner, 'content'))
    const compared = new Set<string>()
    for (const [mediaType, before] of old) {
      const spot = this.#location(part, `${place} ${mediaType}`)
      const narrower = (): string | undefined => [...now.keys()].find((key) => mediaKeyFor(key, [mediaType]))
      const key =
        mediaKeyFor(mediaType, now.keys()) ?? (spot.direction === 'response' ? narrower() : undefined)
      if (key === undefined) {
        this.list.add(spot, { rule: 'media-type-removed', message: 'The media type was removed.' })
        continue
      }
      compared.add(key)
      const media: OldAndNew<Located> = [before, now.get(key)!]
      const isStream = this.#both(media, (description, each) => description.itemSchemaOf(each)).some(Boolean)
      this.list.addSchemas(
        spot,
        ...this.#both(media, (description, each) =>
          isStream ? itemOf(description, each) : description.schemaOf(each),
        ),
      )
      this.#compareEncodings(spot, media)
    }
    for (const mediaType of now.keys())
      if (!compared.has(mediaType))
        this.list.add(this.#location(part, `${place} ${mediaType}`), {
          rule: 'media-type-added',
          message: 'The media type was added.',
        })
  }

  /** How the fields of a form are written. */
  #compareEncodings(spot: ChangeLocation, media: OldAndNew<Located>): void {
    const encodings = this.#both(media, (description, each) => description.children(each, 'encoding'))
    for (const name of new Set(encodings.flatMap((each) => [...each.keys()]))) {
      const fields = this.#both(media, (description, each) =>
        description.schemaOf(each).variants[0]?.properties.get(name),
      )
      const [old, now] = encodings.map((each) => each.get(name) ?? { node: {}, path: [] })
      const [before, after] = [old!, now!].map((each) => styleOf(each, 'query', fields.every(isStructured)))
      if (fields.every(Boolean) && before !== after)
        this.list.add(
          spot,
          { rule: 'style-changed', message: 'It is written differently.', before, after },
          name,
        )
      const [from, to] = [old!, now!].map(({ node }) => asText(node.contentType))
      if (fields.every(Boolean) && from !== to)
        this.list.add(
          spot,
          { rule: 'not-comparable', message: 'Its media type changed.', before: from, after: to },
          name,
        )
    }
  }
}

function memberOf(located: Located | undefined): Member | undefined {
  return located && { isRequired: located.node.required === true }
}

/** Without `itemSchema`, a stream is described as a list, or else by one item. */
function itemOf(description: Description, media: Located): Schema {
  const whole = description.schemaOf(media)
  return description.itemSchemaOf(media) ?? whole.variants[0]?.inner('items') ?? whole
}

import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { diffAsMarkdown } from '../../../shared/diff-text'
import { checkValue } from '../schemas/check-value'
import { isViolation } from '../schemas/mismatch'
import { Description } from '../document/description'
import { documentOf, integer, json, object, ok, ref, string } from '../testing/documents'
import { anySchema, anyValue, plain } from '../testing/schemas'
import { diffDocuments, type DiffOptions } from './diff'
import { RULES } from './rules'

const rulesSeen = new Set<string>()

/** The gravest level among the changes. */
function verdict(old: object, now: object, options?: DiffOptions) {
  const { changes, counts } = diffDocuments(old, now, options)
  for (const { rule } of changes) rulesSeen.add(rule)
  return (['breaking', 'warning', 'safe'] as const).find((level) => counts[level] > 0) ?? 'none'
}

const done = { 204: { description: 'Done' } }
const operation = (fields: object, rest?: object) =>
  documentOf({ '/a': { post: { responses: done, ...fields } } }, rest)
const sending = (schema: unknown, rest?: object) => operation({ requestBody: json(schema) }, rest)
const answering = (schema: unknown, rest?: object) => operation({ responses: ok(schema) }, rest)
const asking = (...parameters: object[]) => operation({ parameters })
const responding = (...statuses: string[]) =>
  operation({ responses: Object.fromEntries(statuses.map((status) => [status, { description: '' }])) })
const withHeaders = (headers: object) => operation({ responses: { 204: { description: 'Done', headers } } })
const limit = { name: 'limit', in: 'query', schema: integer }
const [cat, dog] = ['cat', 'dog'].map((kind) => object({ kind: { const: kind }, name: string }, 'kind'))
const closed = (properties: object) => ({ ...object(properties), additionalProperties: false })
const list = (items: unknown, rest?: object) => ({ type: 'array', items, ...rest })

const NARROWS = ['breaking', 'safe', 'safe', 'breaking']
const BREAKS = ['breaking', 'breaking', 'breaking', 'breaking']
const NOTHING = ['none', 'none', 'none', 'none']
const HARMLESS = ['safe', 'safe', 'safe', 'safe']

// From A to B in a request, and in a response; then from B to A in a request, and in a response.
test.each<[string, unknown, unknown, string[]]>([
  ['a field becomes required', object({ a: string }), object({ a: string }, 'a'), NARROWS],
  [
    'a required field is added',
    object({}),
    object({ a: string }, 'a'),
    ['breaking', 'safe', 'warning', 'breaking'],
  ],
  ['an optional field is added', object({}), object({ a: string }), ['safe', 'safe', 'warning', 'warning']],
  [
    'a closed object gains a field',
    closed({}),
    closed({ a: string }),
    ['safe', 'safe', 'breaking', 'warning'],
  ],
  ['an object is closed', object({}), closed({}), ['breaking', 'safe', 'safe', 'safe']],
  [
    'a required read-only field is added',
    object({}),
    object({ a: { ...string, readOnly: true } }, 'a'),
    ['none', 'safe', 'none', 'breaking'],
  ],
  [
    'a required write-only field is added',
    object({}),
    object({ a: { ...string, writeOnly: true } }, 'a'),
    ['breaking', 'none', 'warning', 'none'],
  ],
  ['the type changes', string, integer, BREAKS],
  ['a constant changes', { const: 'ok' }, { const: 'done' }, BREAKS],
  ['a field comes to need another', object({}), { ...object({}), dependentRequired: { a: ['b'] } }, NARROWS],
  [
    'alternatives must no longer overlap',
    { anyOf: [integer, { type: 'number' }] },
    { oneOf: [integer, { type: 'number' }] },
    ['breaking', 'warning', 'none', 'none'],
  ],
  ['a number becomes an integer', { type: 'number' }, integer, NARROWS],
  ['a type leaves a list', { type: ['string', 'integer'] }, string, NARROWS],
  ['anything becomes a string', {}, string, NARROWS],
  ['null is removed', { type: ['string', 'null'] }, string, NARROWS],
  ['an enum loses a value', { enum: ['a', 'b'] }, { enum: ['a'] }, ['breaking', 'safe', 'safe', 'warning']],
  ['a string becomes an enum', string, { ...string, enum: ['a'] }, NARROWS],
  ['a minimum rises', { ...integer, minimum: 1 }, { ...integer, minimum: 2 }, NARROWS],
  [
    'a maximum becomes exclusive',
    { type: 'number', maximum: 2 },
    { type: 'number', exclusiveMaximum: 2 },
    NARROWS,
  ],
  ['a length is limited', string, { ...string, maxLength: 5 }, NARROWS],
  ['a list needs items', list(string), list(string, { minItems: 1 }), NARROWS],
  ['items must be unique', list(string), list(string, { uniqueItems: true }), NARROWS],
  ['a step grows', { ...integer, multipleOf: 2 }, { ...integer, multipleOf: 4 }, NARROWS],
  ['an integer gets a step of one', integer, { ...integer, multipleOf: 1 }, NOTHING],
  ['a pattern is added', string, { ...string, pattern: '^a' }, NARROWS],
  ['a pattern changes', { ...string, pattern: '^a' }, { ...string, pattern: '^b' }, BREAKS],
  ['a format narrows', { ...integer, format: 'int64' }, { ...integer, format: 'int32' }, NARROWS],
  ['a format changes', { ...string, format: 'date' }, { ...string, format: 'uuid' }, BREAKS],
  ['items narrow', list({ type: 'number' }), list(integer), NARROWS],
  [
    'a tuple narrows',
    list({}, { prefixItems: [{ type: 'number' }] }),
    list({}, { prefixItems: [integer] }),
    NARROWS,
  ],
  [
    'the values of a map narrow',
    { additionalProperties: { type: 'number' } },
    { additionalProperties: integer },
    NARROWS,
  ],
  ['a union loses a member', { oneOf: [cat, dog] }, cat, NARROWS],
  [
    'a member of a reordered union narrows',
    { oneOf: [cat, dog] },
    { oneOf: [{ ...dog, required: ['kind', 'name'] }, cat] },
    NARROWS,
  ],
  [
    'a union loses a member that another covers',
    { anyOf: [string, { ...string, format: 'uuid' }] },
    string,
    HARMLESS,
  ],
  ['allOf gains a demand', { allOf: [cat] }, { allOf: [cat, { required: ['name'] }] }, NARROWS],
  ['a "not" is added', string, { ...string, not: { const: 'a' } }, NARROWS],
  [
    'a "not" changes',
    { ...string, not: { const: 'a' } },
    { ...string, not: { const: 'b' } },
    ['warning', 'warning', 'warning', 'warning'],
  ],
  [
    'a default changes',
    { ...integer, default: 1 },
    { ...integer, default: 2 },
    ['warning', 'safe', 'warning', 'safe'],
  ],
  ['a format that limits nothing is added', integer, { ...integer, format: 'int64' }, HARMLESS],
  [
    'a made-up format is added',
    string,
    { ...string, format: 'html' },
    ['warning', 'warning', 'warning', 'warning'],
  ],
  ['an enum gets a limit that all its values keep', { enum: ['a'] }, { enum: ['a'], maxLength: 9 }, NOTHING],
  [
    'an enum gets a limit that rules a value out',
    { enum: ['a', 'bb'] },
    { enum: ['a', 'bb'], maxLength: 1 },
    ['breaking', 'safe', 'safe', 'warning'],
  ],
  ['a short string becomes an enum', { ...string, maxLength: 5 }, { enum: ['a'] }, NARROWS],
  [
    'an enum gains a value that the old limit ruled out',
    { ...string, maxLength: 1 },
    { enum: ['bb'] },
    BREAKS,
  ],
  ['an open enum is closed', { anyOf: [{ enum: ['a'] }, string] }, { enum: ['a', 'b'] }, NARROWS],
  ['a tuple spells out what its items were', list(string), list(string, { prefixItems: [string] }), NOTHING],
  ['a tuple gives way to other items', list(integer, { prefixItems: [string] }), list(integer), BREAKS],
  [
    'a map singles out a field of another type',
    { additionalProperties: string },
    { additionalProperties: string, properties: { a: integer } },
    BREAKS,
  ],
  ['a description changes', string, { ...string, description: 'New' }, HARMLESS],
  ['a union is reordered', { oneOf: [cat, dog] }, { anyOf: [dog, cat] }, NOTHING],
  ['null is spelled otherwise', { type: ['string', 'null'] }, { oneOf: [{ type: 'null' }, string] }, NOTHING],
  [
    'an enum is spelled as constants',
    { ...string, enum: ['a', 'b'] },
    { oneOf: [{ const: 'b' }, { const: 'a' }] },
    NOTHING,
  ],
  [
    'allOf is flattened',
    { allOf: [object({ a: string }, 'a'), object({ b: string })] },
    object({ b: string, a: string }, 'a'),
    NOTHING,
  ],
  [
    'an integer bound is spelled otherwise',
    { ...integer, exclusiveMinimum: 0 },
    { ...integer, minimum: 1 },
    NOTHING,
  ],
])('%s', (_name, a, b, levels) => {
  const both = (old: unknown, now: unknown) => [
    verdict(sending(old), sending(now)),
    verdict(answering(old), answering(now)),
  ]
  expect([...both(a, b), ...both(b, a)]).toEqual(levels)
})

const schemes = {
  components: {
    securitySchemes: {
      key: { type: 'apiKey', in: 'header', name: 'X-Key' },
      same: { type: 'apiKey', in: 'header', name: 'x-key' },
      oauth: { type: 'oauth2' },
    },
  },
}
const guarded = (...security: object[]) => operation({ security }, schemes)
const withId = (name: string) =>
  documentOf({
    [`/a/{${name}}`]: {
      parameters: [{ name, in: 'path', required: true, schema: string }],
      get: { responses: done },
    },
  })
const at = (url: string, path = '/a') =>
  documentOf({ [path]: { get: { responses: done } } }, { servers: [{ url }] })
const hook = (schema: unknown) =>
  documentOf({}, { webhooks: { born: { post: { requestBody: json(schema), responses: done } } } })
const withFlows = (flows: object) =>
  operation(
    { security: [{ oauth: [] }] },
    { components: { securitySchemes: { oauth: { type: 'oauth2', flows } } } },
  )
const flow = { tokenUrl: 'https://a.test/token', scopes: {} }
const servedAt = (...servers: object[]) => operation({}, { servers })
const versions = (...names: string[]) =>
  servedAt({ url: 'https://a.test/{version}', variables: { version: { default: 'v1', enum: names } } })
const hosts = [{ url: 'https://a.test' }, { url: 'https://b.test' }]
const answeringAs = (mediaType: string, media: object) =>
  operation({ responses: { 200: { description: 'OK', content: { [mediaType]: media } } } })
const form = (encoding: object) =>
  operation({
    requestBody: {
      content: { 'application/x-www-form-urlencoded': { schema: object({ a: list(string) }), encoding } },
    },
  })
const twoTypes = { content: { ...json(string).content, 'text/plain': {} } }

// From A to B, then from B to A.
test.each<[string, object, object, string[]]>([
  ['an operation is added', documentOf({}), operation({}), ['safe', 'breaking']],
  ['an operation is deprecated', operation({}), operation({ deprecated: true }), ['safe', 'safe']],
  [
    'an operation id changes',
    operation({ operationId: 'a' }),
    operation({ operationId: 'b' }),
    ['warning', 'warning'],
  ],
  ['an optional parameter is added', asking(), asking(limit), ['safe', 'warning']],
  ['a required parameter is added', asking(), asking({ ...limit, required: true }), ['breaking', 'warning']],
  ['a parameter becomes required', asking(limit), asking({ ...limit, required: true }), ['breaking', 'safe']],
  [
    'a parameter widens',
    asking(limit),
    asking({ ...limit, schema: { type: 'number' } }),
    ['safe', 'breaking'],
  ],
  [
    'a list is no longer exploded',
    asking({ ...limit, schema: list(string) }),
    asking({ ...limit, schema: list(string), explode: false }),
    ['breaking', 'breaking'],
  ],
  ['an optional body is added', operation({}), sending(string), ['safe', 'breaking']],
  [
    'a body becomes required',
    sending(string),
    operation({ requestBody: { ...json(string), required: true } }),
    ['breaking', 'safe'],
  ],
  [
    'a request gains a media type',
    sending(string),
    operation({ requestBody: twoTypes }),
    ['safe', 'breaking'],
  ],
  [
    'a response gains a media type',
    answering(string),
    operation({ responses: { 200: { description: 'OK', ...twoTypes } } }),
    ['safe', 'breaking'],
  ],
  ['a success status is added', responding('200'), responding('200', '201'), ['warning', 'breaking']],
  ['an error status is added', responding('200'), responding('200', '404'), ['safe', 'safe']],
  [
    'a required header is added',
    withHeaders({}),
    withHeaders({ ETag: { required: true, schema: string } }),
    ['safe', 'breaking'],
  ],
  ['credentials are demanded', guarded(), guarded({ key: [] }), ['breaking', 'safe']],
  [
    'another way in is added',
    guarded({ key: [] }),
    guarded({ key: [] }, { oauth: [] }),
    ['safe', 'breaking'],
  ],
  ['a scope is demanded', guarded({ oauth: [] }), guarded({ oauth: ['write'] }), ['breaking', 'safe']],
  [
    'a flow of OAuth is added',
    withFlows({ password: flow }),
    withFlows({ password: flow, clientCredentials: flow }),
    ['safe', 'breaking'],
  ],
  [
    'tokens come from elsewhere',
    withFlows({ password: flow }),
    withFlows({ password: { ...flow, tokenUrl: 'https://b.test' } }),
    ['warning', 'warning'],
  ],
  ['a server variable gains a value', versions('v1'), versions('v1', 'v2'), ['none', 'warning']],
  [
    'an operation leaves one of the hosts',
    servedAt(...hosts),
    operation({ servers: hosts.slice(1) }, { servers: hosts }),
    ['warning', 'none'],
  ],
  ['a host is spelled otherwise', at('https://a.test'), at('https://A.test:443/'), ['none', 'none']],
  ['a parameter takes any text', asking(limit), asking({ ...limit, schema: string }), ['safe', 'breaking']],
  [
    'a parameter may be empty',
    asking(limit),
    asking({ ...limit, allowEmptyValue: true }),
    ['safe', 'breaking'],
  ],
  ['a list in a form is joined', form({}), form({ a: { explode: false } }), ['breaking', 'breaking']],
  [
    'the only response is spelled out, and changes',
    operation({ responses: { default: ok(string)[200] } }),
    answering(integer),
    ['breaking', 'breaking'],
  ],
  ['the only response is spelled out', responding('default'), responding('200'), ['safe', 'safe']],
  [
    'a media type changes its version',
    answeringAs('application/json; version=1', {}),
    answeringAs('application/json; version=2', {}),
    ['breaking', 'breaking'],
  ],
  [
    'a media type names its character set',
    answeringAs('text/plain', {}),
    answeringAs('text/plain; charset=utf-8', {}),
    ['none', 'none'],
  ],
  [
    'the items of a stream get a schema',
    answeringAs('application/jsonl', {}),
    answeringAs('application/jsonl', { itemSchema: string }),
    ['safe', 'breaking'],
  ],
  ['the host changes', at('https://a.test'), at('https://b.test'), ['warning', 'warning']],
  ['the base path changes', at('https://a.test/v1'), at('https://a.test/v2'), ['breaking', 'breaking']],
  [
    'a webhook promises a field',
    hook(object({ a: string })),
    hook(object({ a: string }, 'a')),
    ['safe', 'breaking'],
  ],
  [
    'the base path moves into the paths',
    at('https://a.test/v1'),
    at('https://a.test', '/v1/a'),
    ['none', 'none'],
  ],
  ['a path parameter is renamed', withId('id'), withId('petId'), ['none', 'none']],
  [
    'a header changes case',
    asking({ ...limit, in: 'header' }),
    asking({ ...limit, in: 'header', name: 'LIMIT' }),
    ['none', 'none'],
  ],
  ['a security scheme is renamed', guarded({ key: [] }), guarded({ same: [] }), ['none', 'none']],
  [
    'a reference is inlined',
    answering(ref('Cat'), { components: { schemas: { Cat: cat } } }),
    answering(cat),
    ['none', 'none'],
  ],
  [
    '3.0 becomes 3.1',
    answering({ ...string, nullable: true }, { openapi: '3.0.3' }),
    answering({ type: ['string', 'null'] }),
    ['none', 'none'],
  ],
])('%s', (_name, a, b, levels) => {
  expect([verdict(a, b), verdict(b, a)]).toEqual(levels)
})

describe('with a discriminator', () => {
  const Pet = { ...object({ kind: string }, 'kind'), discriminator: { propertyName: 'kind' } }
  const child = (fields: object) => ({ allOf: [ref('Pet'), object(fields)] })
  const [Cat, Dog] = [child({ lives: integer }), child({ tricks: integer })]
  const union = (discriminator: object) => ({
    Pet: { oneOf: [ref('Cat'), ref('Dog')], discriminator },
    Cat: object({ kind: string, lives: integer }),
    Dog: object({ kind: string, tricks: integer }),
  })
  const mapped = (name: string) => union({ propertyName: 'kind', mapping: { [name]: ref('Cat').$ref } })

  test.each<[string, object, object, string[]]>([
    ['a child that nothing refers to changes', { Pet, Cat }, { Pet, Cat: child({ lives: string }) }, BREAKS],
    ['a child goes', { Pet, Cat, Dog }, { Pet, Cat }, ['breaking', 'safe', 'safe', 'warning']],
    ['the only child goes', { Pet, Cat: child({}) }, { Pet }, ['breaking', 'safe', 'safe', 'warning']],
    ['children change places', { Pet, Cat, Dog }, { Dog, Cat, Pet }, NOTHING],
    [
      'a mapped value changes',
      mapped('cat'),
      mapped('feline'),
      ['breaking', 'warning', 'breaking', 'warning'],
    ],
    ['the mapping spells out a name', union({ propertyName: 'kind' }), mapped('Cat'), NOTHING],
    ['another field decides', union({ propertyName: 'kind' }), union({ propertyName: 'type' }), BREAKS],
  ])('%s', (_name, a, b, levels) => {
    const both = (...sides: object[]) =>
      [sending, answering].map((use) => {
        const [old, now] = sides.map((schemas) => use(ref('Pet'), { components: { schemas } }))
        return verdict(old, now)
      })
    expect([...both(a, b), ...both(b, a)]).toEqual(levels)
  })
})

test('a deprecated operation may go after its sunset', () => {
  expect(verdict(operation({ deprecated: true, 'x-sunset': '2020-01-01' }), documentOf({}))).toBe('safe')
})

test('the tables above hold every rule', () => {
  expect(Object.keys(RULES).filter((rule) => !rulesSeen.has(rule))).toEqual([])
})

describe('between captures', () => {
  test.each([
    ['an operation', operation({}), documentOf({})],
    ['a status', responding('200', '201'), responding('200')],
    ['a parameter', asking(limit), asking()],
    ['an optional field', answering(object({ a: string })), answering(object({}))],
    ['an enum value', sending({ enum: ['a', 'b'] }), sending({ enum: ['a'] })],
    ['an item of a list', answering(list(string)), answering(list({}))],
  ])('%s that was not seen again is not removed', (_name, old, now) => {
    expect(verdict(old, now, { observed: true })).toBe('safe')
  })

  test('a field that every later request had may not be required', () => {
    expect(verdict(sending(object({})), sending(object({ a: string }, 'a')), { observed: true })).toBe(
      'warning',
    )
  })

  test('a response that lost a required field still breaks', () => {
    expect(verdict(answering(object({ a: string }, 'a')), answering(object({})), { observed: true })).toBe(
      'breaking',
    )
  })
})

test('a change inside a cycle is reported once, by the shortest way to it', () => {
  const tree = (leaf: object) =>
    answering(ref('A'), {
      components: { schemas: { A: object({ b: ref('B') }), B: object({ all: list(ref('A')), leaf }) } },
    })
  expect(diffDocuments(tree(string), tree(integer)).changes).toMatchObject([
    {
      operation: 'POST /a',
      place: 'response 200 application/json',
      field: 'b.leaf',
      before: 'string',
      after: 'integer',
    },
  ])
})

test('schemas that would unfold to billions of fields are compared at once', () => {
  const doubling = (leaf: object) => {
    const levels = Array.from({ length: 60 }, (_, n) => [
      `S${n}`,
      object({ a: ref(`S${n + 1}`), b: ref(`S${n + 1}`) }),
    ])
    return answering(ref('S0'), { components: { schemas: { ...Object.fromEntries(levels), S60: leaf } } })
  }
  expect(diffDocuments(doubling(string), doubling(integer)).counts.breaking).toBe(1)
})

test('schemas that combine in exponentially many ways are refused', () => {
  const combining = (leaf: object) => {
    const chain = Array.from({ length: 40 }, (_, n) => [
      `S${n}`,
      object({ a: ref(`S${n + 1}`), b: ref(`S${n + 1}`) }),
    ])
    const Start = { allOf: [object({ a: ref('Start'), b: ref('Start') }), object({ a: ref('S0') })] }
    return answering(ref('Start'), {
      components: { schemas: { ...Object.fromEntries(chain), S40: leaf, Start } },
    })
  }
  expect(() => diffDocuments(combining(object({ c: string })), combining(object({})))).toThrow(
    /too many ways/,
  )
})

test('a request that is said not to break still accepts what it accepted', () => {
  const fits = (value: unknown, schema: unknown, mayHaveOtherFields: boolean) =>
    !checkValue(value, new Description({}).schemas.of(schema, []), { direction: 'request' }).some(
      (each) => !mayHaveOtherFields || isViolation(each),
    )
  const values = fc.sample(anyValue.map(plain), { seed: 1, numRuns: 60 })
  const property = fc.property(anySchema.map(plain), anySchema.map(plain), (old, now) => {
    if (verdict(sending(old), sending(now)) === 'breaking') return
    expect(values.filter((value) => fits(value, old, false) && !fits(value, now, true))).toEqual([])
  })
  fc.assert(property, { seed: 1, numRuns: 400 })
})

test('names stay text in Markdown', () => {
  const markdown = diffAsMarkdown(
    diffDocuments(
      answering({ enum: ['a'] }),
      answering({ enum: ['a', '<img src=x>[a](b) @all #1 https://a.test'] }),
    ),
  )
  expect(markdown.replaceAll('\u2060', '·')).toContain(
    '&#60;img src=x&#62;\\[a\\](b) @·all \\#·1 https:·//a.test',
  )
})

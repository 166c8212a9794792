import { expect, test } from 'vitest'
import { readTree } from '../../../../shared/merge/structured-read'
import { describeProblem } from '../../../../shared/spec-problems'
import { diffDocuments } from '../../diff/diff'
import { convertTree } from '../../editing/convert-tree'
import { Mock } from '../../mock/respond'
import { loadSpec } from '../../read/load'
import { parseSpec } from '../../read/parse'
import { usableSpec } from '../../read/usable'
import { fitsStandard, ref } from '../../testing/documents'
import { validateDocument } from '../../validate/validate'
import { validateSpec } from '../../validate/validate-spec'
import { convertDocument } from '../convert'

const SHOP = `# The shop
swagger: '2.0'
info: { title: Shop, version: '1' }
host: shop.test # in production
basePath: /v1
schemes: [https]
produces: [application/json]
security:
  - Sign in: [read]
paths:
  /items:
    get:
      parameters:
        # Which ones
        - name: tags
          in: query
          type: array # a list
          items: { type: string }
      responses:
        '200':
          description: OK
          headers:
            X-Total: { type: integer }
          schema:
            $ref: '#/definitions/Page«Item»' # one page
        '404':
          $ref: '#/responses/Missing'
    post:
      parameters:
        - $ref: '#/parameters/Item'
        - { name: dry, in: query, type: boolean }
      responses:
        '404':
          $ref: '#/responses/Missing'
    put:
      produces: [text/plain]
      consumes: [multipart/form-data]
      parameters:
        # The picture
        - name: file
          in: formData # as a part
          type: file
          required: true
      responses:
        '404':
          $ref: '#/responses/Missing'
parameters:
  Item: { name: item, in: body, required: true, schema: { $ref: '#/definitions/Item' } }
responses:
  Missing: { description: Missing, schema: { type: string } }
securityDefinitions:
  Sign in: { type: oauth2, flow: application, tokenUrl: 'https://shop.test/token', scopes: { read: Read } }
definitions:
  # What is sold
  Item:
    type: object
    discriminator: kind
    required: [kind]
    properties:
      kind: { type: string }
      note: { type: string, x-nullable: true } # may be null
  Used book:
    allOf: [{ $ref: '#/definitions/Item' }]
  Page«Item»:
    type: array
    items: { $ref: '#/definitions/Item' }
`
const shop = (): any => parseSpec(SHOP).document
const load = (files: Record<string, string>) =>
  loadSpec(Object.keys(files)[0], { read: async (file) => files[file] })

test('each part of Swagger 2.0 has its counterpart', () => {
  const { document, warnings } = convertDocument(shop(), '3.0') as any
  const { get, post, put } = document.paths['/items']
  expect(document).toMatchObject({
    servers: [{ url: 'https://shop.test/v1' }],
    security: [{ Sign_in: ['read'] }],
  })
  expect(get.parameters).toEqual([
    {
      name: 'tags',
      in: 'query',
      style: 'form',
      explode: false,
      schema: { type: 'array', items: { type: 'string' } },
    },
  ])
  expect(get.responses[200].content).toEqual({ 'application/json': { schema: ref('Page_Item') } })
  expect(get.responses[404]).toEqual({ $ref: '#/components/responses/Missing' })
  expect(post.requestBody).toEqual({ $ref: '#/components/requestBodies/Item' })
  expect(Object.keys(put.responses[404].content)).toEqual(['text/plain'])
  expect(put.requestBody.content['multipart/form-data'].schema).toEqual({
    type: 'object',
    properties: { file: { type: 'string', format: 'binary' } },
    required: ['file'],
  })
  expect(document.components.schemas.Item).toMatchObject({
    discriminator: { propertyName: 'kind', mapping: { 'Used book': ref('Used_book').$ref } },
    properties: { note: { nullable: true } },
  })
  expect(warnings.map(({ path }) => path.at(-1))).toEqual(['Sign in', 'Used book', 'Page«Item»'])
})

test.each(['3.0', '3.1', '3.2'] as const)(
  'the text in %s is valid, and has every comment',
  async (version) => {
    const { text } = convertTree(readTree(SHOP), version).tree
    const document = parseSpec(text).document as any
    expect(document).toEqual(convertDocument(shop(), version).document)
    expect(validateDocument(document)).toEqual([])
    expect(await fitsStandard(document)).toBe(true)
    expect(text.match(/# .*/g)!.sort()).toEqual(SHOP.match(/# .*/g)!.sort())
    expect(text).toContain('    # What is sold\n    Item:\n')
    expect(diffDocuments(usableSpec(await load({ 'a.yaml': SHOP })).document, document).changes).toEqual([])
  },
)

test('a converted value is found at its line', async () => {
  const { locate, convertedFrom } = usableSpec(await load({ 'a.yaml': SHOP }))
  const lineAt = (...path: (string | number)[]) => SHOP.split('\n')[locate(path).line - 1].trim()
  expect(convertedFrom).toBe('2.0')
  expect(lineAt('components', 'schemas', 'Used_book')).toBe('Used book:')
  expect(lineAt('paths', '/items', 'get', 'parameters', 0, 'schema', 'type')).toBe('type: array # a list')
  expect(lineAt('paths', '/items', 'post', 'parameters', 0)).toContain('name: dry')
})

test('Swagger 2.0 may be split over files', async () => {
  const spec = await load({
    'a.yaml': `swagger: '2.0'\ninfo: { title: A, version: '1' }\npaths:\n  /a: { $ref: path.yaml }`,
    'path.yaml': `post:\n  parameters: [{ $ref: 'parts.yaml#/body' }]\n  responses: { 200: { $ref: 'parts.yaml#/ok' } }`,
    'parts.yaml': `body: { name: b, in: body, schema: { $ref: tree.yaml } }\nok: { description: OK, schema: { $ref: tree.yaml } }`,
    'tree.yaml': `type: object\nexample: { size: 1 }\nproperties:\n  next: { $ref: tree.yaml }\n  size: { nullable: true }`,
  })
  expect(validateSpec(spec).map(describeProblem)).toEqual([
    'tree.yaml:5:11: "nullable" needs OpenAPI 3.0 or later.',
  ])
  const { document, locate } = usableSpec(spec)
  expect(validateDocument(document, { warnings: false })).toEqual([])
  expect(JSON.parse(new Mock(document).answer('POST', '/a').body!)).toEqual({ size: 1 })
  expect(locate(['components', 'schemas', 'tree', 'properties'])).toMatchObject({
    file: 'tree.yaml',
    line: 3,
  })
})

test.each<[string, string, RegExp]>([
  ["swagger: '2.0'", 'swagger: 2.0', /in quotes/],
  ['host: shop.test', 'host: https://shop.test', /without a scheme/],
  ['basePath: /v1', 'basePath: v1', /must start with/],
  ['type: boolean', 'schema: { type: boolean }', /only a body parameter has "schema"/],
  ['in: query, type: boolean', 'in: formData, type: boolean', /cannot be used together/],
  ['in: formData', 'in: query', /A file must be/],
  ["'200':", '2XX:', /must be a status/],
  ['flow: application', 'flow: accessCode', /needs "authorizationUrl"/],
  ['#/responses/Missing', '#/definitions/Item', /is not a response/],
  ['x-nullable: true', 'oneOf: [{}]', /"oneOf" needs OpenAPI 3.0/],
])('it is judged as 2.0: %s becomes %s', (right, wrong, message) => {
  expect(validateDocument(shop())).toEqual([])
  const problems = validateDocument(parseSpec(SHOP.replace(right, wrong)).document, { warnings: false })
  expect(problems.map((problem) => problem.message)).toEqual([expect.stringMatching(message)])
})

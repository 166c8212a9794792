import { expect, test } from 'vitest'
import { labeller } from './route-table.js'
import { score } from './score.js'

const LABEL = 'PUT /files/{path}'
const content = (schema) => ({ content: { 'application/json': { schema } } })
const labels = {
  truth: { [LABEL]: { statuses: { 200: 1 } } },
  vendor: { [LABEL]: { 'query.force': { required: false }, 'body.size': { required: true } } },
  check: ['/files/a', '/files/b/c'].map((path) => ({
    id: path,
    operation: LABEL,
    request: { method: 'PUT', path, query: {}, headers: {}, body: { size: 1 } },
    response: { status: 200, body: { size: 1 } },
  })),
}

function documentWith({ name = 'filePath', spans = true, schema, parameters = [], paths } = {}) {
  const file = { $ref: '#/components/schemas/File' }
  const put = {
    parameters: [{ name, in: 'path', 'x-multi-segment': spans }, ...parameters],
    requestBody: content(file),
    responses: { 200: content(file) },
  }
  const File = schema ?? { properties: { size: { type: 'integer' } }, required: ['size'] }
  return { paths: { [`/files/{${name}}`]: { put }, ...paths }, components: { schemas: { File } } }
}

test('a right document has no errors', () => {
  const { figures, errors } = score(documentWith(), labels)
  expect(errors).toEqual([])
  expect(figures).toMatchObject({ endpointF1: 1, routed: 1, accepts: 1, rejects: 1, requiredRecall: 1 })
})

test.each([
  ['a parameter that does not span', { spans: false }, { endpointF1: 1, routed: 0.5, accepts: 0.5 }],
  ['a value taken for a literal', { paths: { '/files/a': { put: {} } } }, { endpointF1: 0.667, routed: 0.5 }],
  ['an empty schema', { schema: {} }, { accepts: 1, rejects: 0, rejectsNull: 0, requestsRejected: 0 }],
  ['a wrong name', { name: 'id' }, { parameterNames: 0 }],
  [
    'an optional input called required',
    { parameters: [{ name: 'force', in: 'query', required: true }] },
    { requestsAccepted: 0, requiredPrecision: 0.5 },
  ],
])('%s lowers its figures', (_name, fault, figures) => {
  expect(score(documentWith(fault), labels).figures).toMatchObject(figures)
})

test('the first route that matches labels an exchange', () => {
  const label = labeller('- /files/app.js \n GET,PUT /files/{path*}')
  const at = (path) => label({ request: { method: 'PUT', url: `http://localhost${path}` } })
  expect(at('/files/a/b?x=1')).toMatchObject({ operation: LABEL, spans: ['path'] })
  expect(at('/files/app.js').operation).toBeUndefined()
  expect(at('/other').isListed).toBe(false)
})

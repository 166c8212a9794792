import fc from 'fast-check'
import { expect, test } from 'vitest'
import { splitByPattern } from '../../inference/paths/router'
import { diffDocuments } from '../diff/diff'
import { Mock } from '../mock/respond'
import { documentOf, ok, string } from '../testing/documents'
import { validateDocument } from '../validate/validate'
import { Description } from './description'
import { Routes } from './routes'

const inPath = (name: string, rest = {}) => ({ name, in: 'path', required: true, schema: string, ...rest })
const get = (...parameters: object[]) => ({ get: { parameters, responses: ok(string) } })
const spanning = inPath('path', { 'x-multi-segment': true })

function match(document: any, path: string) {
  const found = new Routes(new Description(document)).match('GET', path)
  return found && [found.operation.template, Object.fromEntries(found.pathValues)]
}

test.each([
  ['/files/{path}', spanning],
  ['/files/{path}', inPath('path', { 'x-ms-skip-url-encoding': true })],
  ['/files/{+path}', inPath('path')],
  ['/files/{path+}', inPath('path')],
  ['/files/{path+}', inPath('path+')],
])('%s spans segments with %j', (template, parameter) => {
  const document = documentOf({ [template]: get(parameter) }, { servers: [{ url: '/v1' }] })
  expect(match(document, '/v1/files/a/b%20c/d')).toEqual([template, { path: 'a/b c/d' }])
  expect(match(document, '/files/')).toBeUndefined()
  expect(validateDocument(document)).toEqual([])
  expect(new Mock(document).answer('GET', '/files/a/b').status).toBe(200)
  const plain = documentOf({ '/files/{id}': get(inPath('id')) }, { servers: [{ url: '/v1' }] })
  expect(diffDocuments(document, plain).changes).toMatchObject([
    { level: 'breaking', message: 'It may no longer span segments.' },
  ])
  expect(diffDocuments(plain, document).counts).toEqual({ breaking: 0, warning: 0, safe: 1 })
})

test('a span takes only what no other route explains', () => {
  const document = documentOf({
    '/files/{path}': get(spanning),
    '/files/{path}.zip': get(spanning),
    '/files/{path}/versions/{id}': get(spanning, inPath('id')),
    '/files/recent': get(),
  })
  expect(match(document, '/files/recent')).toEqual(['/files/recent', {}])
  expect(match(document, '/files/recent/a')).toEqual(['/files/{path}', { path: 'recent/a' }])
  expect(match(document, '/files/a/b.zip')).toEqual(['/files/{path}.zip', { path: 'a/b' }])
  expect(match(document, '/files/a/b/versions/7')?.[1]).toEqual({ path: 'a/b', id: '7' })
})

test('many spans against a long path that does not fit come to an end', () => {
  expect(splitByPattern(`${'/{+}/a'.repeat(30)}/b`, '/a'.repeat(4000))).toBeUndefined()
})

test('a path is cut as a regular expression would cut it', () => {
  const pathOf = (...segments: string[]) =>
    fc.array(fc.constantFrom(...segments), { minLength: 1, maxLength: 6 }).map((all) => `/${all.join('/')}`)
  fc.assert(
    fc.property(
      pathOf('a', '{}', '{+}', '{+}', 'a{+}', '{+}b'),
      pathOf('a', 'b', 'ab', ''),
      (pattern, path) => {
        const groups = pattern
          .split('/')
          .map((each) => `(${each.replace('{}', '[^/]+').replace('{+}', '.+?')})`)
        expect(splitByPattern(pattern, path)).toEqual(
          new RegExp(`^${groups.join('/')}$`).exec(path)?.slice(1),
        )
      },
    ),
    { seed: 1, numRuns: 3000 },
  )
})

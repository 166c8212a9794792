import { expect, test } from 'vitest'
import { templateOfSegments } from '../../../shared/endpoints'
import type { Exchange } from '../../../shared/exchange'
import { emit } from '../../openapi/generate'
import { createRouter, createSummary, fold, keepLiterals, resolve, type Correction } from '..'
import { call, modelOf, times } from '../testing/traffic'

function pinned(paths: string[], ...templates: string[]) {
  const corrections = templates.map((template): Correction => ({ kind: 'template', template }))
  const exchanges: Exchange[] = paths.map((path) => call(`GET ${path}`, {}))
  const summary = keepLiterals(createSummary(), corrections)
  for (const exchange of exchanges) fold(summary, exchange)
  const model = resolve(summary, { corrections })
  const route = createRouter(model)
  for (const { request } of exchanges) expect(route('GET', request.path), request.path).toBeDefined()
  const written = model.operations.map(({ segments }) => templateOfSegments(segments))
  return { model, templates: written.sort() }
}

const FILES = ['/a/b/contents/x.json', '/a/b/contents/src/y', '/c/d/contents/1/2/3', '/a/b/tags'].map(
  (end) => `/api/v1/repos${end}`,
)

test.each(['', '/v1', '/api/v1'])('a template holds when it starts with “%s”', (base) => {
  const { templates, model } = pinned(FILES, `${base}/repos/{who}/{what}/contents/{+file}`)
  expect(templates).toEqual([
    '/api/v1/repos/{who}/{what}/contents/{+file}',
    '/api/v1/repos/{who}/{what}/tags',
  ])
  const { parameters } = (emit(model).paths['/repos/{who}/{what}/contents/{file}'] as any).get
  expect(parameters.map((each: any) => each['x-multi-segment'])).toEqual([undefined, undefined, true])
})

test('the most exact template takes a request, and each keeps its own names', () => {
  const paths = ['/users/me', '/users/7', '/users/me/posts', '/users/7/posts']
  expect(pinned(paths, '/users/{id}', '/users/me', '/users/{author}/posts').templates).toEqual([
    '/users/me',
    '/users/{author}/posts',
    '/users/{id}',
  ])
})

test('fixed segments may follow a parameter that spans', () => {
  const paths = ['/f/a/b', '/f/a/b/log', '/f/c/log', '/f/c/d/e/log/3']
  expect(pinned(paths, '/f/{+p}', '/f/{+p}/log', '/f/{+p}/log/{n}').templates).toEqual([
    '/f/{+p}',
    '/f/{+p}/log',
    '/f/{+p}/log/{n}',
  ])
})

test('a parameter may share its segment', () => {
  const paths = ['/p/5.json', '/p/six.patch', '/p/7', '/t/a-b', '/caf%C3%A9/menu']
  expect(pinned(paths, '/p/{n}.json', '/p/{n}.patch', '/t/{x}-{y}', '/café/{page}').templates).toEqual([
    '/caf%C3%A9/{page}',
    '/p/{n}',
    '/p/{n}.json',
    '/p/{n}.patch',
    '/t/{x}-{y}',
  ])
})

test('its literals stay apart among more values than are kept', () => {
  const paths = times(40, (n) => `/errors/${400 + n}`)
  expect(pinned(paths, '/errors/404', '/errors/{+code}').templates).toEqual([
    '/errors/404',
    '/errors/{+code}',
  ])
})

test('parameters alone leave the base path be, and a template without traffic adds nothing', () => {
  expect(pinned(['/api/health', '/ann/blog'], '/{owner}/{repo}', '/pets/{id}/toys').templates).toEqual([
    '/api/health',
    '/{owner}/{repo}',
  ])
})

test('of a template and a correction of one segment, the later wins', () => {
  const both: Correction[] = [
    { kind: 'template', template: '/f/{+path}' },
    { kind: 'segment', parent: '/f', value: 'a/b', isParameter: false },
  ]
  const paths = (corrections: Correction[]) =>
    modelOf([call('GET /f/a/b'), call('GET /f/c')], { corrections })
      .operations.map(({ path }) => path)
      .sort()
  expect(paths(both)).toEqual(['/f/a/b', '/f/{path}'])
  expect(paths(both.reverse())).toEqual(['/f/{path}'])
})

test('of two templates for one path, the later wins', () => {
  expect(pinned(['/f/a'], '/f/{+path}', '/f/{name}').templates).toEqual(['/f/{name}'])
})

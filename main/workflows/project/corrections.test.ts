import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { templateOfSegments, type Correction } from '../../../shared/endpoints'
import { flipSegment, renameParameter, setMultiSegment, setTemplate } from '../../../shared/path-corrections'
import { createRouter, resolve, type ApiModel } from '../../inference'
import { call, summaryOf } from '../../inference/testing/traffic'
import { tempFolder } from '../../testing/temp'
import { addCorrection, editProject } from './edit-project'
import { loadProject } from './project'

const ITEMS = ['/shops/10/items/1', '/shops/10/items/2', '/shops/20/items/3']
const OTHERS = ['/shops/10/items/search', '/docs/index/7', '/docs/index/8']
const SUMMARY = summaryOf([
  ...ITEMS.flatMap((path, id) => [
    call(`GET ${path}`, { id, scores: { speed: 3, charm: 5 } }),
    call(`DELETE ${path}`, undefined, { status: 204 }),
    call(`PUT ${path}`, undefined, { status: 204 }),
  ]),
  ...OTHERS.map((path) => call(`GET ${path}`, [])),
])
const FIRST: Correction[] = [
  { kind: 'map', endpointId: 'GET /shops/{}/items/{}', body: '200', keys: ['scores'], isMap: true },
  { kind: 'operationName', target: 'GET /shops/{a}/items/{b}', name: 'showWare' },
  { kind: 'schemaName', target: 'GET /shops/{a}/items/{b} 200', name: 'Ware' },
  { kind: 'ignoredOperation', target: 'DELETE /shops/{shopId}/items/{itemId}' },
  { kind: 'parameterName', parent: '/shops/{}/items', name: 'sku' },
  { kind: 'template', template: '/docs/index/{chapter}' },
]

// Without pooling, no operation gets a map from another's correction.
const modelWith = (corrections: readonly Correction[]) =>
  resolve(SUMMARY, { corrections, mergeSchemas: false })
const templatesOf = ({ operations }: ApiModel) =>
  operations.map(({ method, segments }) => `${method} ${templateOfSegments(segments)}`).sort()

async function throughFile(corrections: Correction[]) {
  const file = join(tempFolder(), 'wharf.yaml')
  await editProject(file, corrections.map(addCorrection))
  return (await loadProject(file)).corrections
}

const click = fc.record({
  path: fc.constantFrom(...ITEMS, '/docs/index/7'),
  place: fc.nat(3),
  action: fc.constantFrom('flip', 'split', 'span', 'rename', 'template', 'typed'),
})

/** What the Endpoints screen sends for a click on the operation of a request. */
function correctionsOf(model: ApiModel, { path, place, action }): Correction[] {
  const { segments } = createRouter(model)('GET', path)!
  const index = place % segments.length
  const { isParameter, isMultiSegment, values } = segments[index]!
  if (action === 'template') return setTemplate(segments, templateOfSegments(segments))
  if (action === 'typed') {
    const typed = segments.with(index, {
      ...segments[index]!,
      text: `/${values[0] ?? '{other}'}`,
      isMultiSegment: false,
    })
    return index < 2 && !isMultiSegment ? setTemplate(segments, templateOfSegments(typed)) : []
  }
  if (action === 'flip' || !isParameter) return [flipSegment(segments, index)]
  if (action === 'split') return [flipSegment(segments, index, values[0])]
  if (action === 'span') return [setMultiSegment(segments, index, !isMultiSegment)]
  return index < segments.length - 1 ? [renameParameter(segments, index, `name${index}`)] : []
}

function expectFirstToHold(model: ApiModel) {
  const route = createRouter(model)
  expect(model.warnings).toEqual([])
  expect(model.operations.map(({ operationId }) => operationId)).toContain('showWare')
  expect(model.schemas).toHaveProperty('Ware')
  expect(templatesOf(model).join()).not.toContain('DELETE')
  for (const path of ITEMS) {
    expect(route('PUT', path)).toBeDefined()
    const { responses, segments } = route('GET', path)!
    const body = JSON.stringify(responses).replace(/#\/components\/schemas\/(\w+)/g, (_, name) =>
      JSON.stringify(model.schemas[name]),
    )
    expect(body).not.toContain('charm')
    if (segments[3]?.isParameter) expect(segments[3].text).toBe('/{sku}')
  }
  const last = route('GET', '/docs/index/7')!.segments[2]
  if (last?.isParameter) expect(last.text).toBe('/{chapter}')
}

test('every correction survives any changes of its template, in a session and in the project file', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(click, { minLength: 1, maxLength: 4 }), async (clicks) => {
      const corrections = [...FIRST]
      for (const each of clicks) corrections.push(...correctionsOf(modelWith(corrections), each))
      const [own, filed] = [modelWith(corrections), modelWith(await throughFile(corrections))]
      expectFirstToHold(own)
      expectFirstToHold(filed)
      expect(filed.operations.map(({ id }) => id)).toEqual(own.operations.map(({ id }) => id))
    }),
    { seed: Number(process.env.WHARF_TEST_SEED ?? 1), numRuns: 40 },
  )
})

const SPLIT: Correction = { kind: 'segment', parent: '/shops/{}/items', value: '1', isParameter: false }
const LEFT_OUT: Correction = { kind: 'ignoredOperation', target: 'GET /shops/{shopId}/items/{itemId}' }
const itemReads = (corrections: readonly Correction[]) =>
  templatesOf(modelWith(corrections)).flatMap((each) => /^GET \/shops.*\/(.*)/.exec(each)?.[1] ?? [])

test('leaving an operation out spares the literals beside it, and its requests go to no other', async () => {
  expect(itemReads([SPLIT, LEFT_OUT])).toEqual(['1', 'search'])
  expect(itemReads(await throughFile([SPLIT, LEFT_OUT]))).toEqual(['1', 'search'])
  expect(itemReads([LEFT_OUT, SPLIT])).toEqual(['search'])
  const model = modelWith([{ kind: 'ignoredOperation', target: 'GET /shops/{id}/items/search' }])
  expect(createRouter(model)('GET', '/shops/10/items/search')).toBeUndefined()
})

test('renaming a parameter spares the literals beside it', () => {
  expect(itemReads([SPLIT, { kind: 'parameterName', parent: '/shops/{}/items', name: 'sku' }])).toEqual([
    '1',
    'search',
    '{sku}',
  ])
})

test('an ignored path stays out when its parameters are renamed or made literals', () => {
  const ignored: Correction = { kind: 'ignoredPath', pattern: '/shops/{shopId}/items' }
  expect(itemReads([ignored, { kind: 'parameterName', parent: '/shops', name: 'store' }])).toEqual([])
  expect(itemReads([ignored, { kind: 'segment', parent: '/shops', isParameter: false }])).toEqual([])
})

test('a segment stays corrected when another path gets a template', () => {
  const corrections: Correction[] = [
    { kind: 'template', template: '/docs/index/{chapter}' },
    { kind: 'segment', parent: '/docs', value: 'index', isParameter: true },
    { kind: 'template', template: '/shops/{shop}/items/{+item}' },
  ]
  expect(templatesOf(modelWith(corrections))).toContainEqual(
    expect.stringMatching(/docs\/\{\w+\}\/\{chapter\}/),
  )
})

test('what a probe proved follows a corrected template', () => {
  const proofs = { 'PUT /shops/{shopId}/items/{itemId}': { credentials: false } }
  const corrections: Correction[] = [{ kind: 'segment', parent: '/shops', isParameter: false }]
  const proved = resolve(SUMMARY, { corrections, proofs }).operations.filter((each) => each.proofs)
  expect(proved.map(({ id }) => id)).toEqual(['PUT /shops/10/items/{}', 'PUT /shops/20/items/{}'])
})

test('a correction below two parameters does not reach the literals of a template elsewhere', () => {
  const renamed: Correction = { kind: 'parameterName', parent: '/{}/{}', name: 'other' }
  expect(templatesOf(modelWith([...FIRST, renamed]))).toContain('GET /docs/index/{chapter}')
})

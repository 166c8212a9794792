import { expect, test } from 'vitest'
import { call, modelOf } from '../../inference/testing/traffic'
import { isValidOpenApi } from '../../inference/testing/validators'
import { convertDocument } from '../convert/convert'
import { keepNames } from '../editing/keep-names'
import { Workbench } from '../editing/testing/workbench'
import { emit } from '../generate'
import { mergeDocuments } from '../merge/merge'
import { validateDocument } from '../validate/validate'
import { copyOf } from './nodes'

const shops = [11, 12].flatMap((id) => [
  call('POST /shops', { id }, { status: 201 }),
  call(`POST /shops/${id}/pets`, { id: id + 10 }, { status: 201 }),
  call(`GET /shops/${id}/pets/${id + 10}`, { id: id + 10 }),
  call('POST /orders', {}, { sent: { lines: [{ petId: id + 10 }] } }),
  call(`GET /visits?petId=${id + 10}`, []),
])
const PET = '/shops/{shopId}/pets/{petId}'
const generated = (): any => copyOf(emit(modelOf(shops)))
const petLinks = (document: any, path = '/shops/{shopId}/pets') =>
  document.paths[path].post.responses[201].links
const LINKS = {
  createOrder: { operationId: 'createOrder', requestBody: { lines: [{ petId: '$response.body#/id' }] } },
  getShopPet: {
    operationId: 'getShopPet',
    parameters: { shopId: '$request.path.shopId', petId: '$response.body#/id' },
  },
  listVisits: { operationId: 'listVisits', parameters: { petId: '$response.body#/id' } },
}

test.each(['3.0', '3.1', '3.2'] as const)(
  'OpenAPI %s has the links, on the nearest response only',
  async (version) => {
    const document: any = emit(modelOf(shops), { version })
    expect(petLinks(document)).toEqual(LINKS)
    expect(Object.keys(document.paths['/shops'].post.responses[201].links)).toEqual(['createShopPet'])
    expect(validateDocument(document)).toEqual([])
    expect(await isValidOpenApi(document)).toBe(true)
    expect(petLinks(convertDocument(generated(), version).document)).toEqual(LINKS)
  },
)

test('a part of a URL is put in words', () => {
  const made = call('POST /pets', undefined, { status: 201, answerHeaders: { Location: '/pets/7' } })
  expect(petLinks(emit(modelOf([made, call('GET /pets/7', {})])), '/pets')).toEqual({
    getPet: { operationId: 'getPet', description: '`petId` is the last segment of the Location header.' },
  })
})

test('no link leads to an operation that is left out', () => {
  const model = modelOf(shops)
  model.operations.find(({ path }) => path === PET)!.confidence = 0
  expect(Object.keys(petLinks(emit(model, { minConfidence: 0.1 })))).toEqual(['createOrder', 'listVisits'])
})

test('links follow a renaming in the editor', () => {
  const bench = new Workbench(shops)
    .rename(['paths', PET, 'get', 'operationId'], 'fetchPet')
    .rename(['paths', PET, 'get', 'parameters', 0, 'name'], 'shop')
    .rename(['paths', '/visits', 'get', 'parameters', 0, 'name'], 'pet')
  const expected = {
    ...LINKS,
    getShopPet: {
      operationId: 'fetchPet',
      parameters: { shop: '$request.path.shop', petId: '$response.body#/id' },
    },
    listVisits: { operationId: 'listVisits', parameters: { pet: '$response.body#/id' } },
  }
  expect(petLinks(bench.document, '/shops/{shop}/pets')).toEqual(expected)
  expect(petLinks(bench.learn(shops).document, '/shops/{shop}/pets')).toEqual(expected)
  expect(bench.clashes).toEqual([])
  expect(() => bench.rename(['paths', '/visits', 'get', 'operationId'], 'fetchPet')).toThrow('has the id')
})

test('the next traffic mends the links to an operation that was retyped or deleted', () => {
  const bench = new Workbench(shops).set(['paths', '/orders'])
  for (const operationId of ['fetchPet', 'showPet']) {
    bench.set(['paths', PET, 'get', 'operationId'], operationId).learn()
    expect(petLinks(bench.document)).toEqual({
      getShopPet: { ...LINKS.getShopPet, operationId },
      listVisits: LINKS.listVisits,
    })
  }
  expect(petLinks(bench.set(['paths', PET]).set(['paths', '/visits']).learn().document)).toBeUndefined()
  expect(validateDocument(bench.learn(shops).document)).toEqual([])
  expect(bench.clashes).toEqual([])
})

test('a new link uses the names that the user has given', () => {
  const bench = new Workbench(shops.filter(({ request }) => !request.path.endsWith('/pets')))
    .rename(['paths', PET, 'get', 'parameters', 1, 'name'], 'pet')
    .set(['paths', '/orders', 'post', 'operationId'], 'order')
    .learn(shops)
  expect(petLinks(bench.document)).toMatchObject({
    createOrder: { operationId: 'order' },
    getShopPet: { parameters: { pet: '$response.body#/id' } },
  })
})

test('links keep the ids that an earlier description settled', () => {
  const earlier = generated()
  earlier.paths['/orders'].post.operationId = 'listVisits'
  earlier.paths['/visits'].get.operationId = 'visits'
  expect(petLinks(keepNames(earlier, generated()))).toEqual({
    listVisits: { ...LINKS.createOrder, operationId: 'listVisits' },
    getShopPet: LINKS.getShopPet,
    visits: { ...LINKS.listVisits, operationId: 'visits' },
  })
})

test('in a merge, links take the names of the earlier description', () => {
  const parameters = ['a', 'b'].map((name) => ({ name, in: 'path', required: true, schema: {} }))
  const get = { operationId: 'showPet', parameters, responses: { 200: { description: 'OK' } } }
  const first = { ...generated(), paths: { '/shops/{a}/pets/{b}': { get } } }
  const { document } = mergeDocuments([
    { name: 'first', document: first },
    { name: 'second', document: generated() },
  ])
  expect(petLinks(document).getShopPet).toEqual({
    operationId: 'showPet',
    parameters: { a: '$request.path.shopId', b: '$response.body#/id' },
  })
  expect(validateDocument(document)).toEqual([])
})

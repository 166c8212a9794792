import { expect, test } from 'vitest'
import { arraySchema, integerSchema, newSpec, objectSchema, refSchema, stringSchema } from '..'
import { fitsStandard, ref } from '../testing/documents'

function petStore(version: '3.0' | '3.1' | '3.2'): any {
  const pet = objectSchema()
    .property('id', integerSchema().format('int64').minimum(0, { exclusive: true }))
    .property('mood', stringSchema().enum('calm').nullable())
    .required('id')
  // prettier-ignore
  return newSpec(version).title('Pets').version('1.0.0').server('https://pets.test/v1').security('bearer')
    .components()
      .schema('Pet', pet)
      .securityScheme('bearer').bearerAuth().bearerFormat('JWT').done()
    .done()
    .path('/pets')
      .get().operationId('listPets').queryParameter('limit', integerSchema())
        .response(200).json(arraySchema(refSchema('Pet'))).done()
      .done()
      .operation('QUERY').requestBody().required().json(refSchema('Pet')).done().response('2XX').done().done()
    .done()
    .build()
}

test.each(['3.0', '3.1', '3.2'] as const)('one chain gives a valid %s', async (version) => {
  const document = petStore(version)
  expect(await fitsStandard(document)).toBe(true)
  expect(document.openapi).toMatch(version)
  expect(document.paths['/pets'].get.responses[200]).toEqual({
    description: 'OK',
    content: { 'application/json': { schema: { type: 'array', items: ref('Pet') } } },
  })
  expect('query' in document.paths['/pets']).toBe(version === '3.2')
  expect(document.components.schemas.Pet.properties.mood).toEqual(
    version === '3.0'
      ? { type: 'string', nullable: true, enum: ['calm', null] }
      : { type: ['string', 'null'], enum: ['calm', null] },
  )
})

test('building says what is wrong, and where', () => {
  const spec = newSpec().title('Pets').version('1')
  spec.path('/pets/{id}').get().response(200).json(refSchema('Pet'))
  expect(() => spec.build()).toThrow(
    /leads nowhere[^]*paths.\/pets\/\{id\}.get: The path parameter "id" is not declared/,
  )
})

test('a schema can be the base of others without changing', () => {
  const base = stringSchema().minLength(1)
  expect([base.maxLength(5).build(), base.build()]).toEqual([
    { type: 'string', minLength: 1, maxLength: 5 },
    { type: 'string', minLength: 1 },
  ])
})

test('a schema builder may stand inside plain keywords', () => {
  expect(
    objectSchema()
      .with({ patternProperties: { '^x-': stringSchema() } })
      .build(),
  ).toEqual({
    type: 'object',
    patternProperties: { '^x-': { type: 'string' } },
  })
})

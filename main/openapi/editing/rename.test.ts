import { expect, test } from 'vitest'
import { readTree } from '../../../shared/merge/structured-read'
import { renamableAt } from './rename'

const SPEC = `openapi: 3.1.0
tags: [{ name: pets }]
security: [{ key: [] }]
paths:
  /pets/{id}: # one
    get:
      tags: [pets]
      parameters:
        - { name: id, in: path }
        - { name: full, in: query }
      responses:
        '200':
          description: Pet id
          content:
            a/b:
              schema:
                oneOf:
                  - $ref: '#/components/schemas/Pet' # keep
                  - $ref: '#/components/schemas/PetFood'
                  - $ref: '#/components/schemas/Pet/properties/id'
                discriminator: { propertyName: t, mapping: { a: Pet, b: '#/components/schemas/Pet' } }
  /pets/{id}/toys/{toy}:
    parameters:
      - $ref: '#/components/parameters/Id'
    get:
      parameters: [{ name: toy, in: path }, { name: full, in: query }, { name: full, in: header }]
  /shops/{id}:
    get:
      parameters: [{ name: id, in: path }]
components:
  parameters:
    Id: { name: id, in: path }
  securitySchemes:
    key: { type: http }
  schemas:
    # The animal.
    Pet:
      properties: { id: {} }
    PetFood: {}
`

const rename = (at: string, name: string) => renamableAt(readTree(SPEC), SPEC.indexOf(at)).rename(name).text

test.each(['Pet:\n', "Pet' # keep"])('a component, from %j', (at) => {
  expect(rename(at, 'Cat')).toBe(SPEC.replace(/(?<=schemas\/|a: | {4})Pet\b/g, 'Cat'))
})

test('a schema whose name a discriminator relies on gets a mapping', () => {
  expect(rename('PetFood: {}', 'Food')).toContain("PetFood: '#/components/schemas/Food' }")
})

test('so does one that extends a schema with a discriminator', () => {
  const text = `components:
  schemas:
    Pet: { discriminator: { propertyName: kind } }
    Dog: { allOf: [{ $ref: '#/components/schemas/Pet' }] }
`
  expect(renamableAt(readTree(text), text.indexOf('Dog')).rename('Hound').text).toMatch(
    /mapping: \{ ?Dog: .*schemas\/Hound/,
  )
})

test.each(['id}: # one', 'id, in: path }\n        -', 'id, in: path }\n  security'])(
  'a path parameter in every path that starts alike, from %j',
  (at) => {
    const shops = /\/shops[^]*?\]/.exec(SPEC)![0]
    const renamed = SPEC.split(shops).map((part) =>
      part.replaceAll('{id}', '{petId}').replaceAll('name: id', 'name: petId'),
    )
    expect(rename(at, 'petId')).toBe(renamed.join(shops))
  },
)

test('the path parameter under the cursor, a query parameter, a tag and a security scheme', () => {
  expect(rename('toy}', 'ball')).toBe(SPEC.replace(/toy\b/g, 'ball'))
  expect(rename('full', 'all')).toBe(SPEC.replaceAll('full, in: query', 'all, in: query'))
  expect(rename('pets]', 'zoo')).toBe(SPEC.replace(/pets(?=\]| })/g, 'zoo'))
  expect(rename('key: []', 'token')).toBe(SPEC.replaceAll('key:', 'token:'))
})

test.each([
  ['Pet:\n', 'PetFood', /has “PetFood” already/],
  ['Pet:\n', 'a b', /only letters/],
  ['toy}', 'id', /has a parameter “id” already/],
  ['toy}', 'a/b', /cannot be the name/],
  ['pets]', '', /needs a name/],
  ['3.1.0', 'x', /Put the cursor on/],
])('refuses %j to %j', (at, name, message) => {
  expect(() => rename(at, name)).toThrow(message)
})

test('refuses a name that the path has, though no parameter declares it', () => {
  const text = 'paths:\n  /pets/{id}/{toy}: {}\n'
  expect(() => renamableAt(readTree(text), text.indexOf('id}')).rename('toy')).toThrow(/“toy” already/)
})

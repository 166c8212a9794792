import { expect, test } from 'vitest'
import { pathMatcher } from './path-pattern'

test.each([
  ['/pets', '/pets', true],
  ['/pets', '/pets/7/toys', true],
  ['pets/', '/pets/', true],
  ['/pets', '/petshops', false],
  ['/pets', '/v1/pets', false],
  ['/pets/*', '/pets', false],
  ['/pets/*/toys', '/pets/{petId}/toys', true],
  ['/pets/*/toys', '/pets/7/8/toys', false],
  ['/**/toys', '/pets/7/toys/1', true],
  ['/internal/**', '/internal', true],
  ['/files/*.json', '/files/a.b.json', true],
  ['/files/*.json', '/files/ajson', false],
  ['/', '/anything', true],
  [`/${'*a'.repeat(40)}b`, `/${'a'.repeat(200)}`, false],
])('%s against %s is %s', (pattern, path, expected) => {
  expect(pathMatcher([pattern])(path)).toBe(expected)
})

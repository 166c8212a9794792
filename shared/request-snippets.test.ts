import { expect, test } from 'vitest'
import { asCurl, asUrl } from './request-snippets'

const request = { method: 'POST', host: 'a.example', path: '/', query: [], headers: [] }

test('a copied address holds no line break or escape', () => {
  expect(asUrl({ ...request, path: '/a\ntouch made\x1b[2J' })).toBe(
    'https://a.example/a%0Atouch%20made%1B[2J',
  )
})

test('a body too long to be an argument is piped in', () => {
  expect(asCurl({ ...request, body: { text: 'a'.repeat(200_000) } })).toMatch(/^printf .*--data-binary @-$/s)
})

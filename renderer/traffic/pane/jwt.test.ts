import { expect, test } from 'vitest'
import { MASKED_JWT } from '../../../shared/secrets/formats'
import { expiryOf, jwtsIn } from './jwt'

const part = (json) => Buffer.from(json).toString('base64url')
const tokenOf = (claims) => `${part('{"alg":"HS256"}')}.${part(JSON.stringify(claims))}.c2ln`

test.each([
  'TOKEN',
  'Bearer TOKEN',
  'a=1; session=TOKEN; Path=/',
  'auth=Bearer%20TOKEN',
  '"token": "TOKEN",',
])('a token is read in %s', (text) => {
  const token = tokenOf({ name: 'Zoë' })
  const start = text.indexOf('TOKEN')
  expect(jwtsIn(text.replace('TOKEN', token))).toMatchObject([
    { start, end: start + token.length, claims: { name: 'Zoë' } },
  ])
})

test('a masked token, and what only looks like one, is none', () => {
  expect(
    jwtsIn(`${MASKED_JWT} eyewitness-news.example.com ${part('{"not":"a header"}')}.${part('{"a":1}')}.x`),
  ).toEqual([])
})

test.each([
  [{ exp: 1000 - 180 }, 'expired 3 minutes before it was sent'],
  [{ exp: 2000, nbf: 1000 + 600 }, 'sent 10 minutes before it was valid'],
  [{ exp: 100_000 - 7200 }, 'expired 2 hours ago'],
  [{ exp: 100_000 + 86_400 }, 'expires in 1 day'],
  [{ exp: 'never' }, 'has no expiry'],
])('%j, sent at 1,000 s and read at 100,000 s: %s', (claims, words) => {
  expect(expiryOf(jwtsIn(tokenOf(claims))[0], 1_000_000, 100_000_000).words).toBe(words)
})

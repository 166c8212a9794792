import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createKnownSecrets, learnSecrets } from '.'

const SECRET = 'kQ3v9XbT7mZp2LwR8dYc'

const exchangeOf = ({ text = '', headers = [], sent = '', docs }) => ({
  request: { method: 'GET', path: '/orders', query: [], headers, body: { text: sent } },
  response: { status: 200, headers: [], body: { text } },
  docs,
})

test('a quick reading finds a named secret wherever a thorough one does', () => {
  const name = fc.constantFrom('password2', 'API_KEY', 'accessToken', 'secrets', 'sig', 'key', 'author')
  const notation = fc.constantFrom(
    (name) => JSON.stringify({ [name]: SECRET }),
    (name) => JSON.stringify({ text: JSON.stringify({ [name]: SECRET }) }),
    (name) => `<${name}>${SECRET}</${name}>`,
    (name) => `user[${name}]=${SECRET}`,
    (name) => `see /back?${name}=${SECRET}`,
    (name) => `${name}: ${SECRET}`,
    (name) => `var a = {'${name}': '${SECRET}'}`,
    (name) => `the ${name} is ${SECRET}`,
    (name) => `from https://${name}:${SECRET}@example.com`,
    () => `send Bearer ${SECRET}`,
  )
  fc.assert(
    fc.property(name, notation, (name, write) => {
      const [quick, thorough] = [false, true].map((isThorough) => {
        const known = createKnownSecrets()
        learnSecrets(known, exchangeOf({ text: write(name) }), isThorough)
        return known.followed
      })
      expect(quick).toEqual(thorough)
    }),
    { seed: 1, numRuns: 400 },
  )
})

test('passing over repeated headers loses nothing', () => {
  const header = fc.tuple(
    fc.constantFrom('Authorization', 'Cookie', 'X-Shop', 'Referer'),
    fc.constantFrom(SECRET, `sid=${SECRET}1`, `/back?given=${SECRET}2`, 'plain'),
  )
  const exchange = fc.record({
    headers: fc.array(header, { maxLength: 3 }),
    sent: fc.constantFrom('', 'mutation { login(password: $given) }'),
    docs: fc.constantFrom(undefined, { parameters: [{ name: 'X-Shop', in: 'header', apiKey: true }] }),
  })
  fc.assert(
    fc.property(fc.array(exchange.map(exchangeOf)), (exchanges) => {
      const [remembering, forgetting] = [createKnownSecrets(), createKnownSecrets()]
      for (const each of exchanges) {
        learnSecrets(remembering, each)
        forgetting.names = []
        learnSecrets(forgetting, each)
      }
      expect(remembering).toEqual(forgetting)
    }),
    { seed: 1, numRuns: 300 },
  )
})

test.each([
  'host = a\npassword = kq83Hs9xLw',
  'Your password was kq83Hs9xLw',
  'login --password kq83Hs9xLw',
  'curl -u ann:kq83Hs9xLw localhost',
  btoa('{"password":"kq83Hs9xLw"}'),
])('the quick reading of a response finds the password in %j', (note) => {
  const known = createKnownSecrets()
  learnSecrets(known, {
    request: { method: 'GET', path: '/notes', query: [], headers: [] },
    response: { status: 200, headers: [], body: { text: JSON.stringify({ note }) } },
  })
  expect([...known.followed]).toContain('kq83Hs9xLw')
})

import { expect, test } from 'vitest'
import { maskBody, maskExchange } from '.'

const masked = (text: string, type = 'text/javascript') => maskBody({ text }, type).text!

test.each([
  'url += "?token=" + encodeURIComponent(token) + "&a=b"',
  'url += `?token=${encodeURIComponent(token)}`; next()',
  'a = { Authorization: "Bearer " + b }; c.authorization = `Basic ${d}`',
  'this.username=this.password="";token=read(a);b()',
  'fetch(url, { credentials: "same-origin" }); kinds = { password: "password" }',
  'a = /["\']/.test(b); c = "?api_key=" + d; e = f / 2; g = "?secret=" + h + "/"',
])('the code %s is left as it is, alone and in a page', (code) => {
  expect(masked(code)).toBe(code)
  expect(masked(`<p>A</p><script>${code}</script>`, 'text/html')).toBe(`<p>A</p><script>${code}</script>`)
})

test.each([
  'config = { password: "hunter" }',
  "const apiKey = 'hunter'",
  'callback({"client_secret":"hunter"})',
  'a = `${b({ c: 1 })}?token=hunter`; d()',
  'a = /"/; fetch("https://ann:hunter@example.com")',
  'if (a) /"/.test(b); c = { password: "hunter" }',
  "a = <p>Don't</p>; c = { password: 'hunter' }",
  'a = <i>b</i>; c = { password: "hunter" }; d = <i></i>',
  'a = <input name="csrf_token" value="hunter" />',
  'a = `https://${user}:hunter@example.com`',
  '<a href="/"><password>hunter</password></a>',
  'scope=all&access_token=hunter&note=(new)',
  'go() // password: "hunter"',
  'a = \'{"token":"hunter"}\'',
])('the secret in %s is masked, and no more', (code) => {
  expect(masked(code)).toBe(code.replace('hunter', 'REDACTED'))
  expect(masked(`<script>${code}</script>`, 'text/html')).toBe(
    `<script>${code.replace('hunter', 'REDACTED')}</script>`,
  )
})

test('a secret number stays a number', () => {
  expect(masked('go({ password: 48151623, size: 4096 })')).toBe('go({ password: 0, size: 4096 })')
})

test.each(['<!-- <script> -->', '<textarea><script></textarea>', '<script src="a.js"/>', '<script-list>'])(
  'what follows %s is markup',
  (lead) => {
    const page = `${lead} See <a href=/in?token=hunter>this</a>`
    expect(masked(page, 'text/html')).toBe(page.replace('hunter', 'REDACTED'))
  },
)

test('a binary message keeps the lengths of its parts', () => {
  const message = (secret: string) => btoa(`\x02\0\0\0{"from":"${secret}","a":1}{"to":"${secret}"}`)
  const secret = 'k3y9x2m7q1w5e8r4'
  const { frames } = maskExchange({
    request: { method: 'GET', path: '/live', query: [['token', secret]], headers: [] },
    response: { status: 101, headers: [] },
    frames: [{ direction: 'sent', body: { text: message(secret), encoding: 'base64' } }],
  })
  expect(frames![0].body.text).toBe(message('REDACTED________'))
})

import { expect, it } from 'vitest'
import { proxyFor } from './outbound-proxy'

const isProxied = (url: string, NO_PROXY = '') =>
  proxyFor(new URL(url), { HTTPS_PROXY: 'proxy.test:3128', NO_PROXY }) !== undefined

it.each([
  ['https://s3.example.test', '', true],
  ['http://s3.example.test', '', false],
  ['https://localhost:9000', '', false],
  ['https://127.0.0.2', '', false],
  ['https://[::1]:9000', '', false],
  ['https://s3.example.test', '*', false],
  ['https://s3.example.test', 'other.test, EXAMPLE.test', false],
  ['https://example.test', '.example.test', false],
  ['https://s3.example.test', '*.example.test', false],
  ['https://notexample.test', 'example.test', true],
  ['https://example.test', 'example.test:443', false],
  ['https://example.test', 'example.test:9000', true],
  ['https://192.0.2.7', '192.0.2.0/24', false],
  ['https://192.0.2.7', '192.0.2.8,192.0.2.0/99,2001:db8::/32', true],
  ['https://[2001:db8::1]', '[2001:db8::1]:443', false],
])('%s with NO_PROXY=%s is proxied: %s', (url, exemptions, expected) => {
  expect(isProxied(url, exemptions)).toBe(expected)
})

it('refuses a setting that it cannot use, without repeating it', () => {
  expect(() => proxyFor(new URL('https://a.test'), { https_proxy: 'socks5://me:secret@proxy.test' })).toThrow(
    /^HTTPS_PROXY must be an http or https address, such as http:\/\/proxy:3128$/,
  )
})

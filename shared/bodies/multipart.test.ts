import fc from 'fast-check'
import { expect, test } from 'vitest'
import { maskBody } from '../secrets'
import { readMultipart } from './multipart'

const FORM = 'multipart/form-data; boundary=B'
const part = (parameters: string, content: string, boundary = 'B') =>
  `--${boundary}\r\nContent-Disposition: form-data; ${parameters}\r\n\r\n${content}\r\n`
const read = (text: string, contentType = FORM) =>
  readMultipart(text, contentType).map(({ name, fileName, start, end }) => [
    name,
    text.slice(start, end),
    ...(fileName === undefined ? [] : [fileName]),
  ])

test.each([
  ['the boundary inside a line', part('name="a"', 'x--B\r\ny'), ['a', 'x--B\r\ny']],
  ['a line that only starts like a delimiter', part('name="a"', '--Bx\r\n-- y'), ['a', '--Bx\r\n-- y']],
  ['a name without quotes', part('NAME=a', 'x'), ['a', 'x']],
  ['a semicolon in a name', part('name="a;b"', 'x'), ['a;b', 'x']],
  ['quotes in a name', part('name="a%22b\\"c"', 'x'), ['a"b"c', 'x']],
  ['a parameter inside a file name', part('filename="x; name=b"; name="a"', ''), ['a', '', 'x; name=b']],
  ['a file name without quotes', part('filename=f.txt; name=a', ''), ['a', '', 'f.txt']],
  ['a file without a name', part('name="a"; filename=""', ''), ['a', '', '']],
  ['an extended file name', part("name=a; filename*=UTF-8''%C3%A9", 'x'), ['a', 'x', 'é']],
  ['a folded header', part('\r\n name="a"', 'x'), ['a', 'x']],
  ['bare line feeds', part('name="a"', 'x').replaceAll('\r', ''), ['a', 'x']],
  ['padding after a delimiter', part('name="a"', 'x', 'B \t'), ['a', 'x']],
  ['a byte order mark', `\ufeff${part('name="a"', 'x')}`, ['a', 'x']],
  ['a preamble', `; name="p"\r\n\r\nq\r\n${part('name="a"', 'x')}`, ['a', 'x']],
  ['no headers', '--B\r\n\r\nx\r\n\r\ny\r\n', [undefined, 'x\r\n\r\ny']],
  ['no content', '--B\r\nContent-Disposition: form-data; name=a\r\n\r\n', ['a', '']],
])('a part with %s', (_title, text, expected) => {
  expect(read(`${text}--B--\r\n\r\nepilogue`)).toEqual([expected])
})

test.each(['multipart/form-data', 'multipart/form-data; boundary=other', 'multipart/mixed; BOUNDARY="B"'])(
  'the boundary is found under %s',
  (contentType) => expect(read(`${part('name=a', 'x')}--B--`, contentType)).toEqual([['a', 'x']]),
)

test('a body that was cut off gives what there is', () => {
  expect(read(part('name=a', 'xyz').slice(0, -3))).toEqual([['a', 'xy']])
})

test("forms written by Node's fetch are read back", async () => {
  const text = (...units: string[]) => fc.string({ unit: fc.constantFrom('a', 'é', '"', ';', ' ', ...units) })
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(text('='), text('\r\n', '--')), { minLength: 1 }), async (fields) => {
      const form = new FormData()
      for (const [name, value] of fields) form.append(name, value)
      const response = new Response(form)
      expect(read(await response.text(), response.headers.get('content-type')!)).toEqual(fields)
    }),
    { seed: 1 },
  )
})

const nested = (head: string, content: string) => `--B\r\n${head}\r\n\r\n${content}--C--\r\n`

test.each<[string, (secret: string) => string]>([
  ['with a line of dashes', (secret) => part('name="password"', secret.replace('hush', 'a\r\n--hush'))],
  ['with a parameter after its name', (secret) => part('name="password"; size=4', secret)],
  ['after a missing line break', (secret) => part('name=a', 'x').trim() + part('name=password', secret)],
  ['under many headers', (secret) => part(`name="password"${'\r\nX-A: b'.repeat(9)}`, secret)],
  ['in a part without headers', (secret) => `--B\r\n\r\npassword: ${secret}\r\n`],
  [
    'in a nested body',
    (secret) => nested('Content-Type: multipart/mixed; boundary=C', part('name=password', secret, 'C')),
  ],
  [
    'in a form inside a batched request',
    (secret) =>
      nested(
        'Content-Type: application/http',
        `POST / HTTP/1.1\r\n\r\n${part('name=password', secret, 'C')}`,
      ),
  ],
])('a secret %s is masked in place', (_title, body) => {
  const masked = `${body('REDACTED')}--B--`
  expect(maskBody({ text: `${body('hush')}--B--` }, FORM).text).toBe(masked)
  expect(maskBody({ text: masked }, FORM).text).toBe(masked)
})

test('a body that is not the multipart it claims to be is masked as text', () => {
  expect(maskBody({ text: '{"token":"hush"}' }, FORM).text).toBe('{"token":"REDACTED"}')
})

test('parts nested beyond reason are masked whole', () => {
  let text = part('name=password', 'hush')
  for (let depth = 0; depth < 5000; depth++)
    text = `--${depth}\r\nContent-Type: multipart/mixed\r\n\r\n${text}`
  expect(maskBody({ text }, 'multipart/mixed').text).toMatch(/\r\n\r\nREDACTED$/)
})

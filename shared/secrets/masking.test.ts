import { expect, test } from 'vitest'
import { isSecretName, maskBody, MASKED_JWT, maskExchange, maskHeader, maskText, maskValue } from '.'

const JWT = ['eyJhbGciOiJIUzI1NiJ9', 'eyJzdWIiOiIxIn0', 'c2lnbmVk'].join('.')

test('names are known in any spelling, and look-alikes are not', () => {
  const secret = [
    'password',
    'newPassword',
    'X-API-Key',
    'client_secret',
    'refreshToken',
    'X-Amz-Signature',
    'JSESSIONID',
    'user[pwd]',
    'pw',
    'X-Auth',
    'DD-APPLICATION-KEY',
  ]
  const ordinary = [
    'author',
    'token_type',
    'nextPageToken',
    'passenger',
    'compass',
    'key',
    'shipping',
    'password_changed_at',
    'Idempotency-Key',
    'WWW-Authenticate',
  ]
  expect([...secret, ...ordinary].filter(isSecretName)).toEqual(secret)
})

test.each([
  ['Authorization', 'Basic YTpi', 'Basic REDACTED'],
  ['authorization', `Bearer ${JWT}`, `Bearer ${MASKED_JWT}`],
  ['Proxy-Authorization', 'hush', 'REDACTED'],
  ['Authorization', 'Digest username="a", response="b"', 'Digest REDACTED'],
  ['Cookie', 'a=1; b=2', 'a=REDACTED; b=REDACTED'],
  [
    'Set-Cookie',
    'a=1; Expires=Wed, 21 Oct 2026 07:28:00 GMT; Path=/,b=2\nc=3',
    'a=REDACTED; Expires=Wed, 21 Oct 2026 07:28:00 GMT; Path=/,b=REDACTED\nc=REDACTED',
  ],
  ['X-Api-Key', 'hush', 'REDACTED'],
  [
    'Location',
    '/back?state=1&code=0123456789abcdef#access_token=hush',
    '/back?state=1&code=REDACTED#access_token=REDACTED',
  ],
  ['Location', '/in?next=%2Fback%3Ftoken%3Dhush&to=a%3Db', '/in?next=%2Fback%3Ftoken%3DREDACTED&to=a%3Db'],
  ['Referer', 'https://me:p@ss@example.com/?to=a@b', 'https://me:REDACTED@example.com/?to=a@b'],
  ['Access-Control-Allow-Credentials', 'true', 'true'],
])('the header %s: %s', (name, value, masked) => {
  expect(maskHeader(name, value)).toBe(masked)
  expect(maskHeader(name, masked)).toBe(masked)
})

test.each([
  [
    'application/json',
    '{"id": 9223372036854775807, "password": "a\\"b", "pin": 1234, "hasToken": true}',
    '{"id": 9223372036854775807, "password": "REDACTED", "pin": 0, "hasToken": true}',
  ],
  [
    'text/plain',
    '{"secrets":["a",{"id":1},"b"],"next":"c"}',
    '{"secrets":["REDACTED",{"id":1},"REDACTED"],"next":"c"}',
  ],
  [
    'application/json',
    '[{"name":"api_key","value":"a"},{"name":"colour","value":"red"}]',
    '[{"name":"api_key","value":"REDACTED"},{"name":"colour","value":"red"}]',
  ],
  [
    'application/json',
    '{"password":{"value":"a"},"inner":"{\\"token\\":\\"b\\"}"}',
    '{"password":{"value":"REDACTED"},"inner":"{\\"token\\":\\"REDACTED\\"}"}',
  ],
  ['application/json', '{"token":"cut off he', '{"token":"REDACTED"'],
  [
    'application/json',
    '{"query":"mutation { login(password: \\"a\\") }"}',
    '{"query":"mutation { login(password: \\"REDACTED\\") }"}',
  ],
  [
    'application/x-www-form-urlencoded',
    'user=a+b&user%5Bpassword%5D=a;b',
    'user=a+b&user%5Bpassword%5D=REDACTED',
  ],
  [
    'application/xml',
    '<a><s:Password type="x">hush</s:Password></a>',
    '<a><s:Password type="x">REDACTED</s:Password></a>',
  ],
  [
    'text/html',
    '<input name="csrf_token" type="hidden" value="hush">',
    '<input name="csrf_token" type="hidden" value="REDACTED">',
  ],
  ['text/xml', '<pwd><![CDATA[a<b]]></pwd>', '<pwd><![CDATA[REDACTED]]></pwd>'],
  ['application/yaml', 'user: a\n  - password: hush\n', 'user: a\n  - password: REDACTED\n'],
  ['', 'CONNECT\nlogin:a\npasscode:hush\n', 'CONNECT\nlogin:a\npasscode:REDACTED\n'],
  [
    'application/json',
    `[{"value":"a","name":"api_key"},{"value":"red","name":"colour"},{"${JWT}":1}]`,
    `[{"value":"REDACTED","name":"api_key"},{"value":"red","name":"colour"},{"${MASKED_JWT}":1}]`,
  ],
  ['text/event-stream', 'data: {"token":"a"}\n\n', 'data: {"token":"REDACTED"}\n\n'],
  [
    'multipart/form-data; boundary=B',
    '--B\r\nContent-Disposition: form-data; name="password"\r\n\r\nhush\r\n--B--',
    '--B\r\nContent-Disposition: form-data; name="password"\r\n\r\nREDACTED\r\n--B--',
  ],
  [
    'multipart/form-data; boundary=B',
    '--B\r\nContent-Disposition: form-data; name="a"; filename="blob"\r\nContent-Type: application/json\r\n\r\n{"pin":1}\r\n--B--',
    '--B\r\nContent-Disposition: form-data; name="a"; filename="blob"\r\nContent-Type: application/json\r\n\r\n{"pin":0}\r\n--B--',
  ],
  [
    'multipart/mixed; boundary=B',
    '--B\r\nContent-Type: application/http\r\n\r\nPUT /?token=a HTTP/1.1\r\nX-Api-Key: b\r\n\r\n{"password":"c"}\r\n--B--',
    '--B\r\nContent-Type: application/http\r\n\r\nPUT /?token=REDACTED HTTP/1.1\r\nX-Api-Key: REDACTED\r\n\r\n{"password":"REDACTED"}\r\n--B--',
  ],
  [
    'multipart/related; boundary=B',
    '--B\r\nContent-Type: application/vnd.openxmlformats-officedocument.x\r\n\r\n?token=a\r\n--B--',
    '--B\r\nContent-Type: application/vnd.openxmlformats-officedocument.x\r\n\r\n?token=a\r\n--B--',
  ],
])('a body of %s: %s', (contentType, text, masked) => {
  expect(maskBody({ text }, contentType).text).toBe(masked)
  expect(maskBody({ text: masked }, contentType).text).toBe(masked)
})

test.each([
  ['application/x-www-form-urlencoded', 'name=Zo\xeb&password=hush', 'name=Zo\xeb&password=REDACTED'],
  [undefined, '{"token":"hush"}', '{"token":"REDACTED"}'],
  ['image/png', '\x89PNG?token=as-it-is', '\x89PNG?token=as-it-is'],
  [
    'multipart/form-data; boundary=B',
    '--B\r\nContent-Disposition: form-data; name="a"\r\n\r\n{"to":"/\\u4e2d?token=hush"}\r\n--B\r\n\xff',
    '--B\r\nContent-Disposition: form-data; name="a"\r\n\r\n{"to":"/\\u4e2d?token=REDACTED"}\r\n--B\r\n\xff',
  ],
])('bytes of %s keep all but their secrets', (contentType, bytes, masked) => {
  expect(atob(maskBody({ text: btoa(bytes), encoding: 'base64' }, contentType).text!)).toBe(masked)
})

test('well-known tokens and passwords in addresses are masked wherever they stand', () => {
  expect(maskText(`see ${JWT}, ghp_${'a'.repeat(36)} and postgres://me:hush@db/x`)).toBe(
    `see ${MASKED_JWT}, REDACTED and postgres://me:REDACTED@db/x`,
  )
})

test('an example is masked by its names, and keeps its types', () => {
  expect(maskValue({ user: 'a', auth: { token: 'b' }, otp: 123, secret: null })).toEqual({
    user: 'a',
    auth: { token: 'REDACTED' },
    otp: 0,
    secret: null,
  })
})

test('no part of an exchange keeps a secret', () => {
  const body = { text: '{"password":"hush"}' }
  const masked = maskExchange({
    request: {
      method: 'POST',
      path: '/a;jsessionid=hush',
      pathTemplate: '/{name};jsessionid=hush',
      query: [
        ['api_key', 'hush'],
        [`ghp_${'hush'.repeat(9)}`, ''],
      ],
      headers: [['Referer', '/?token=hush']],
      body,
    },
    response: { status: 200, headers: [['Set-Cookie', 'a=hush']], body },
    docs: {
      summary: 'https://a.example/?api_key=hush',
      description: `curl -H 'Authorization: Basic hushhush' -d '${body.text}'`,
      tagDescriptions: { Login: 'Use ?token=hush' },
      parameters: [{ in: 'query', name: 'q', description: 'Try secret="hush"' }],
    },
    error: 'cannot reach https://a:hush@b',
    frames: [{ direction: 'sent', body: { text: `42["login",${body.text}]` } }],
  })
  expect(JSON.stringify(masked)).not.toContain('hush')
})

test.each([
  'a',
  'eyJ',
  '"',
  '<a ',
  '?a',
  '://a:',
  'name="a" ',
  '; name="a"\r\n',
  '[',
  ' ',
  '<a><![CDATA[',
  '{"value":"',
  'a=%3D',
  '\n- ',
  ',',
  '-----BEGIN PRIVATE KEY-----',
  '\nContent-Type: text/plain',
])('a long run of %j does not stall masking', (unit) => {
  const text = `=@${unit.repeat(300_000 / unit.length)}`
  for (const contentType of ['text/html', 'text/plain', 'multipart/form-data'])
    expect(maskBody({ text }, contentType).text).toMatch(/^=@/)
  expect(maskHeader('Set-Cookie', text)).toMatch(/^=/)
})

test('a value of many megabytes is masked like any other', () => {
  const long = 'x'.repeat(15_000_000)
  const { text } = maskBody({ text: `file=${long}&token=hush` }, 'application/x-www-form-urlencoded')
  expect(text!.slice(-20)).toBe('xxxxx&token=REDACTED')
})

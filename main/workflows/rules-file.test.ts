import { mkdirSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { tempFolder } from '../testing/temp'
import { readRulesFile, riskOf, writeRulesFile } from './rules-file'

function fileOf(content: string | Buffer, folder = tempFolder()) {
  writeFileSync(join(folder, 'rules.yaml'), content)
  return join(folder, 'rules.yaml')
}

const SAMPLE = `rules:
  - { match: 'method:GET path:/flags', respond: { status: 200, body: { id: 9007199254740993, on: true } } }
  - name: 2024
    match: path:/café
    requestHeaders: { X-Version: 1.10, X-Id: 007, X-On: true, X-Big: 1e3, X-Many: [1.0, no], X-Gone: null }
    responseBody: 1.50
    delay: 500
  - { match: '', respond: { file: rules.yaml }, enabled: false }
`

test('text stays as it was written, in any encoding, and through writing and reading again', async () => {
  const folder = tempFolder()
  const file = fileOf(SAMPLE, folder)
  const rules = await readRulesFile(file)
  expect(rules).toEqual([
    { match: 'method:GET path:/flags', respond: { status: 200, body: '{"id":9007199254740993,"on":true}' } },
    {
      name: '2024',
      match: 'path:/café',
      requestHeaders: {
        'X-Version': '1.10',
        'X-Id': '007',
        'X-On': 'true',
        'X-Big': '1e3',
        'X-Many': ['1.0', 'no'],
        'X-Gone': null,
      },
      responseBody: '1.50',
      delay: '500',
    },
    { match: '', respond: { file }, enabled: false },
  ])
  fileOf(Buffer.from(`\ufeff${SAMPLE.replaceAll('\n', '\r\n')}`, 'utf16le'), folder)
  expect(await readRulesFile(file)).toEqual(rules)
  for (const copy of [join(folder, 'copy.yaml'), join(folder, 'copy.json')]) {
    await writeRulesFile(copy, rules)
    expect([await readRulesFile(copy), readFileSync(copy, 'utf8').includes(folder)]).toEqual([rules, false])
  }
})

test('a file cannot answer from keys and settings, and what else reaches out is pointed at', async () => {
  const home = realpathSync(tempFolder())
  const folder = join(home, 'project')
  for (const name of ['project', '.keys']) mkdirSync(join(home, name))
  for (const name of ['.keys/cloud.json', 'key.pem', 'shared.json', 'project/.env', 'project/logo.png'])
    writeFileSync(join(home, name), '{}')
  symlinkSync(join(home, 'key.pem'), join(folder, 'link.json'))
  const riskWith = async (step: object) => {
    const file = fileOf(JSON.stringify({ rules: [{ match: '', ...step }] }), folder)
    return riskOf((await readRulesFile(file))[0], file)
  }
  for (const file of ['../.keys/cloud.json', join(home, 'key.pem'), '.env', 'link.json'])
    for (const enabled of [true, false])
      await expect(riskWith({ respond: { file }, enabled })).rejects.toThrow(/:1:\d+: .*may not name/)
  expect(await riskWith({ respond: { file: '../shared.json' } })).toContain(join(home, 'shared.json'))
  for (const step of [{ respond: { file: 'logo.png' } }, { forward: 'http://[::1]:3000/a' }])
    expect(await riskWith(step)).toBeUndefined()
})

test.each([
  ['match: path:/a\n    repond: {}', 3, '“repond” is not a setting'],
  ['delay: 1s', 2, 'match is missing'],
  ['match: path:/a', 2, 'does nothing'],
  ['match: stauts:500\n    delay: 1s', 2, '“stauts:” is not a term'],
  ['match: flags\n    delay: 1s', 2, 'as in path:flags'],
  ["match: 'path:'\n    delay: 1s", 2, 'needs a value'],
  ['match: status:abc\n    delay: 1s', 2, 'Write a status like'],
  ['match: size:>1mb\n    delay: 1s', 2, 'known only once the client has the whole response'],
  ['match: is:failed\n    delay: 1s', 2, 'only once an exchange has been recorded'],
  ['match: status:500\n    forward: http://localhost:1', 3, 'has been sent by the time that “status:500”'],
  ['match: path:/a\n    forward: localhost:3000', 3, 'Forward to an address such as'],
  ['match: path:/a\n    delay: soon', 3, 'Write a delay like'],
  ['match: path:/a\n    throttle: 0', 3, 'Write a throttle like'],
  ['match: path:/a\n    status: 99', 3, 'from 200 to 599'],
  ['match: path:/a\n    status: ok', 3, 'must be a number'],
  ['match: path:/a\n    cut: true', 3, 'one of request, response'],
  ['match: path:/a\n    requestHeaders:\n      X-A: "1\\r\\nX-B: 2"', 4, 'cannot hold a line break'],
  ['match: path:/a\n    requestHeaders:\n      X-A: { b: 1 }', 4, 'must be text'],
  ['match: path:/a\n    requestHeaders:\n      X-A:', 4, 'or null to remove the header'],
  ['name:\u00a0A\n    match: path:/a', 2, 'no-break space'],
  ['match: path:/a\n    responseHeaders:\n      Content-Length: 5', 4, 'is set by the proxy'],
  ['match: path:/a\n    respond:\n      file: missing.json', 4, 'missing.json'],
  ['match: path:/a\n   delay: 1s', 3, 'Cannot read this YAML'],
])('a mistake is named with its line: %j', async (rule, line, cause) => {
  const file = fileOf(`rules:\n  - ${rule}\n`)
  const { message } = await readRulesFile(file).then(
    () => new Error('It was accepted'),
    (thrown) => thrown,
  )
  expect(message).toContain(`${file}:${line}:`)
  expect(message).toContain(cause)
})

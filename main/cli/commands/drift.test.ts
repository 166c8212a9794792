import { expect, test } from 'vitest'
import { parseXml } from '../../base/xml'
import { call, harOf } from '../../inference/testing/traffic'
import { wharf } from '../../testing/cli'
import { folderWith } from '../../testing/temp'

const HOSTILE = '<b>"&[a](http://x)\u0007'
const answer = `{ description: ok, content: { application/json: { schema: { $ref: 'my parts/pet.yaml' } } } }`

function project(settings = '') {
  const cwd = folderWith({
    'wharf.yaml': `spec: api.yaml\n${settings}`,
    'api.yaml': `openapi: 3.1.0
info: { title: Pets, version: '1' }
paths:
  /pet: { get: { responses: { '200': ${answer} } } }
  /stray: { get: { responses: { '200': ${answer} } } }
  /ping: { get: { responses: { '204': { description: ok } } } }
  /unseen: { get: { responses: { '204': { description: ok } } } }
`,
    'my parts/pet.yaml': 'type: object\nproperties:\n  mood:\n    enum: [calm]\n',
    't.har': harOf([
      call('GET /pet', { mood: HOSTILE }),
      call('GET /stray?trace=1', { mood: HOSTILE }),
      call('GET /ping', undefined, { status: 204 }),
      call('GET /internal/health', { ok: true }),
    ]),
  })
  return (...flags: string[]) => wharf(['drift', '-i', 't.har', ...flags], { cwd })
}

test('each format for CI gives a cause once, with its file and line, and keeps text from traffic as text', async () => {
  const drift = project('ignore: { paths: [/internal], parameters: [trace] }')
  const [markdown, junit, sarif] = await Promise.all(
    ['markdown', 'junit', 'sarif'].map((format) => drift('-f', format, '--min-coverage', '90')),
  )
  expect([markdown!.code, junit!.code, sarif!.code]).toEqual([1, 1, 1])

  expect(markdown!.stdout).toMatch(/At `my parts\/pet.yaml:[34]`[^]*In `GET \/pet`, `GET \/stray`/)
  expect(markdown!.stdout).not.toMatch(/<b>|[^\\]\]\(/)

  const suite = parseXml(junit!.stdout).child('testsuite')!
  expect(suite.attributes).toMatchObject({ tests: '4', failures: '2', skipped: '1' })
  const [failed, thin] = suite.all('testcase')
  expect(failed!.attributes.file).toBe('my parts/pet.yaml')
  expect(failed!.textOf('failure')).toContain('<b>')
  expect(thin!.attributes.name).toContain('90%')

  const { results } = JSON.parse(sarif!.stdout).runs[0]
  expect(results).toMatchObject([
    {
      ruleId: 'invalid-value',
      locations: [
        {
          physicalLocation: {
            artifactLocation: { uri: 'my%20parts/pet.yaml' },
            region: { startLine: Number(failed!.attributes.line) },
          },
        },
      ],
    },
  ])
  expect(results[0].message.text).not.toContain('](')
})

test('ignores come from flags and from the project file, together', async () => {
  const drift = project('ignore: { kinds: [invalid-value] }')
  const kindsOf = async (...flags: string[]) =>
    JSON.parse((await drift('--json', ...flags)).stdout)
      .causes.map(({ kind }: any) => kind)
      .sort()
  expect(await kindsOf()).toEqual(['undocumented-operation', 'undocumented-parameter'])
  expect(await kindsOf('--ignore-path', '/internal/**', '--ignore-parameter', 'trace')).toEqual([])
  expect(await kindsOf('api.yaml', '--no-config', '--ignore-kind', 'undocumented-operation')).toEqual([
    'invalid-value',
    'undocumented-parameter',
  ])
})

import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { parse } from 'yaml'
import { mergeProofs, type Proofs } from '../../../shared/proofs'
import { call, harFile, modelOf, times } from '../../inference/testing/traffic'
import { emit } from '../../openapi/generate'
import { applyProofsToDocument } from '../../openapi/update/apply-proofs'
import { validateDocument } from '../../openapi/validate/validate'
import { copyOf } from '../../openapi/document/nodes'
import { diffDocuments } from '../../openapi/diff/diff'
import { folderWith } from '../../testing/temp'
import { fileTraffic } from '../file-traffic'
import { loadProject } from '../project/project'
import { updateSpec } from '../update'
import { saveProofs } from './save-proofs'

const pet = (index: number) => ({
  name: `Pet ${index}`,
  age: index,
  weight: 2,
  address: { street: 'Elm', city: 'Oslo', zip: '1' },
})
const headers = { Authorization: 'Bearer k3Jx9QmZp7Lw2Vn8Rt5YbC' }
const EXCHANGES = times(4, (index) => [
  call('POST /v1/pets?notify=true', { id: index }, { sent: pet(index), status: 201, headers }),
  call('POST /v1/strays', { id: index }, { sent: pet(index), status: 201, headers }),
]).flat()
const PROOFS: Proofs = {
  'POST /v1/pets': {
    credentials: false,
    inputs: {
      'query notify': { required: true },
      'body /name': { required: false, nullable: true },
      'body /address': { nullable: true },
      'body /address/zip': { required: true },
    },
    errors: { 422: { 'application/json': { type: 'object', properties: { message: { type: 'string' } } } } },
  },
}

test.for(['3.0', '3.1'] as const)(
  'proofs mean the same in the model and in a written %s description, and only for their operation',
  (version) => {
    const guessed = emit(modelOf(EXCHANGES), { version })
    const proved = emit(modelOf(EXCHANGES, { proofs: PROOFS }), { version })
    const edited = copyOf(guessed)
    expect(applyProofsToDocument(edited, PROOFS)).toEqual(['POST /pets'])
    expect(applyProofsToDocument(edited, PROOFS)).toEqual([])
    expect(applyProofsToDocument(copyOf(proved), PROOFS)).toEqual([])
    for (const document of [proved, edited]) {
      expect(validateDocument(document, { warnings: false })).toEqual([])
      expect(new Set(diffDocuments(guessed, document).changes.map(({ operation }) => operation))).toEqual(
        new Set(['POST /pets']),
      )
    }
    expect(diffDocuments(proved, edited).changes).toEqual([])
  },
)

test('a later proof replaces an earlier one of the same claim, however the parameters are named', () => {
  const earlier = {
    'GET /pets/{id}': { credentials: true, inputs: { 'query a': { required: true, closed: true } } },
  }
  const later = { 'GET /pets/{petId}': { inputs: { 'query a': { required: false } } } }
  expect(mergeProofs(earlier, later)).toEqual({
    'GET /pets/{id}': { credentials: true, inputs: { 'query a': { required: false, closed: true } } },
  })
})

test('update applies the proofs of the project file once, and keeps comments', async () => {
  const folder = folderWith({ 'wharf.yaml': '# Ours\nsecrets: [sha1]\n' })
  const [file, spec, har] = [join(folder, 'wharf.yaml'), join(folder, 'openapi.yaml'), harFile(EXCHANGES)]
  const update = async () => updateSpec(spec, fileTraffic([har], { project: await loadProject(file) }))
  await update()
  writeFileSync(spec, `# By hand\n${readFileSync(spec, 'utf8')}`)
  await saveProofs(file, { 'POST /v1/pets': { inputs: { 'query notify': { required: false } } } })
  await saveProofs(file, PROOFS)
  expect(readFileSync(file, 'utf8')).toMatch(/^# Ours\nsecrets: \[sha1\]\nproofs:/)

  expect(await update()).toMatchObject({ proved: ['POST /pets'], left: { causes: [] } })
  const text = readFileSync(spec, 'utf8')
  expect(text).toMatch(/^# By hand/)
  expect(parse(text).paths['/pets'].post).toMatchObject({
    parameters: [{ name: 'notify', required: true }],
    responses: { 422: {} },
  })
  expect((await update()).files).toEqual([])
})

import { diffArrays } from 'diff'
import { describe, expect, test } from 'vitest'
import { call } from '../../inference/testing/traffic'
import { factsOf, Workbench } from './testing/workbench'

const pet = (id: number, more = {}) => ({ id, name: `Pet ${id}`, legs: 4, ...more })
const START = [
  call('GET /pets/1', pet(1)),
  call('GET /pets/2', pet(2)),
  call('GET /pets?limit=2', [pet(1), pet(2)]),
  call('GET /health', { ok: true }),
]
const PET = ['components', 'schemas', 'Pet']
const GET_PET = ['paths', '/pets/{petId}', 'get']
const HEALTH = ['paths', '/health', 'get', 'responses', '200', 'content', 'application/json', 'schema']
const COLOURED = [call('GET /pets/3', pet(3, { colour: 'red' }))]

function expectSound(bench: Workbench) {
  expect(bench.errors).toEqual([])
  expect(bench.clashes).toEqual([])
  const { text } = bench
  expect(bench.learn().text).toBe(text)
}

describe('edits to a generated description', () => {
  test('wording, comments and order stay, and a new field only adds lines', () => {
    const bench = new Workbench(START)
      .set([...GET_PET, 'summary'], 'One pet')
      .comment([...PET, 'properties', 'name'], 'as on the collar')
    const { paths } = bench.document
    bench.set(['paths', '/health']).set(['paths', '/health'], paths['/health'])
    const before = bench.text
    bench.learn(COLOURED)
    const changes = diffArrays(before.split('\n'), bench.text.split('\n')).filter(
      ({ added, removed }) => added || removed,
    )
    expect(changes.filter(({ added }) => added).flatMap(({ value }) => value)).toContain('        colour:')
    // Only sample values may be replaced.
    expect(
      changes
        .filter(({ removed }) => removed)
        .flatMap(({ value }) => value)
        .filter((line) => !/^ +- /.test(line)),
    ).toEqual([])
    expect(Object.keys(bench.document.paths).at(-1)).toBe('/health')
    expectSound(bench)
  })

  test('a deleted operation stays away, and so does a schema that only it would use', () => {
    const bench = new Workbench(START).set(['paths', '/health'])
    const disk = { free: 1, total: 2, mount: '/' }
    bench.learn([call('GET /health', { ok: true, disk, backup: disk })]).learn(COLOURED)
    expect(bench.text).not.toMatch(/\/health|mount/)
    expectSound(bench)
  })

  test.each([
    ['path', (text: string) => text.replace(/ {2}\/health:\n( {4}.*\n)+/, '')],
    ['only method', (text: string) => text.replace(/(?<= {2}\/health:\n)( {4}.*\n)+/, '')],
  ])('a new method arrives alone after the %s was deleted', (_what, remove) => {
    const bench = new Workbench(START)
    bench.text = remove(bench.text)
    bench.learn([call('POST /health', { ok: true }), call('GET /health', { ok: true, load: 1 })])
    expect(Object.keys(bench.document.paths['/health'])).toEqual(['post'])
    expectSound(bench)
  })

  test('a deleted field and a deleted parameter stay away while new ones arrive', () => {
    const bench = new Workbench(START)
      .set([...PET, 'properties', 'legs'])
      .set(['paths', '/pets', 'get', 'parameters'])
    bench.learn([call('GET /pets?limit=9&sort=name', [pet(5, { legs: null, colour: 'red' })])])
    expect(Object.keys(bench.document.components.schemas.Pet.properties)).toEqual(['id', 'name', 'colour'])
    expect(bench.document.paths['/pets'].get.parameters).toMatchObject([{ name: 'sort' }])
    expectSound(bench)
  })

  test('a deleted component comes back when a new operation needs it', () => {
    const bench = new Workbench(START)
      .set(['paths', '/pets'])
      .set(['paths', '/pets/{petId}'])
      .set(['components'])
    expect(bench.learn(COLOURED).text).not.toContain('Pet:')
    bench.learn([call('POST /pets', pet(9), { status: 201 })])
    expect(factsOf(bench.document)).toContain('POST /pets 201.colour')
    expectSound(bench)
  })

  test('a renamed component learns new fields, and new operations use its name', () => {
    const bench = new Workbench(START).rename(PET, 'Animal')
    bench.learn(COLOURED).learn([call('PUT /pets/1', pet(1))])
    expect(bench.text).not.toMatch(/schemas\/Pet|^ +Pet:/m)
    expect(bench.document.components.schemas.Animal.properties).toHaveProperty('colour')
    expect(JSON.stringify(bench.document.paths['/pets/{petId}'].put)).toContain('schemas/Animal')
    expectSound(bench)
  })

  test('a renaming that is half done by hand is left alone', () => {
    const bench = new Workbench(START)
    bench.text = bench.text.replace('    Pet:', '    Animal:')
    expect(Object.keys(bench.learn(COLOURED).document.components.schemas)).toEqual(['Animal'])
  })

  test('a renamed path parameter is used by new methods too', () => {
    const bench = new Workbench(START).rename(['paths', '/pets/{petId}'], 'id')
    bench.learn([call('DELETE /pets/1', undefined, { status: 204 })])
    expect(bench.text).not.toContain('petId')
    expect(bench.document.paths['/pets/{id}'].delete.parameters).toMatchObject([{ name: 'id' }])
    expectSound(bench)
  })

  test('a renamed security scheme is used by new operations too', () => {
    const headers = { Authorization: 'Bearer abcdef' }
    const bench = new Workbench([call('GET /a', {}, { headers })]).rename(
      ['components', 'securitySchemes', 'bearerAuth'],
      'token',
    )
    expect(bench.learn([call('GET /b', {}, { headers })]).text).not.toContain('bearerAuth')
    expectSound(bench)
  })

  test('a renamed property goes on learning under its new name', () => {
    const state = (disk: object, more = {}) => call('GET /health', { ok: true, disk, load: 1, ...more })
    const bench = new Workbench([START[0], state({ free: 1, total: 2 })])
    bench.text = bench.text.replaceAll(/\bdisk\b/g, 'storage').replaceAll(/\bload\b/g, 'busy')
    bench.learn([state({ free: 1, total: 2, mount: '/' })]).learn([state({ used: 1 }, { load: 1.5 })])
    bench.learn([call('GET /health', { ok: true })])
    const { properties, required } = HEALTH.reduce((value, key) => value[key], bench.document)
    expect(Object.keys(properties)).toEqual(['ok', 'storage', 'busy'])
    expect(Object.keys(properties.storage.properties).sort()).toEqual(['free', 'mount', 'total', 'used'])
    expect(properties.busy.type).toBe('number')
    expect(required).toEqual(['ok'])
    expectSound(bench)
  })

  test('a renamed query parameter goes on learning too', () => {
    const bench = new Workbench(START).rename(['paths', '/pets', 'get', 'parameters', 0, 'name'], 'most')
    bench.learn([call('GET /pets?limit=all', [pet(1)])])
    expect(bench.document.paths['/pets'].get.parameters).toMatchObject([
      { name: 'most', schema: { type: 'string' } },
    ])
    expectSound(bench)
  })

  test('a property that the user wrote is not taken for one that they deleted', () => {
    const bench = new Workbench(START)
      .set([...PET, 'properties', 'legs'])
      .set([...PET, 'properties', 'age'], { type: 'integer' })
    bench.learn([call('GET /pets/3', pet(3, { legs: 3.5 }))])
    expect(bench.document.components.schemas.Pet.properties.age).toEqual({ type: 'integer' })
  })

  test('a path that the user rewrote goes on learning', () => {
    const bench = new Workbench(START)
    bench.text = bench.text.replace('  /health:', '  /status:')
    bench.learn([call('GET /health', { ok: true, load: 1 })])
    expect(factsOf(bench.document)).toContain('GET /status 200.load')
    expect(bench.text).not.toContain('/health')
    expectSound(bench)
  })

  test('edits follow a literal path that turns out to be a template', () => {
    const user = (login: string) => call(`GET /things/${login}`, { size: 1 })
    const bench = new Workbench([user('ann'), START[3]]).set(
      ['paths', '/things/ann', 'get', 'description'],
      'Mine',
    )
    bench.learn(['bob', 'cyd', 'dee', 'eve', 'fay', 'gus', 'hal', 'ida'].map(user))
    expect(Object.keys(bench.document.paths)).toEqual(['/health', expect.stringMatching(/^\/things\/\{/)])
    expect(Object.values<any>(bench.document.paths)[1].get.description).toBe('Mine')
    expectSound(bench)
  })

  test('edits inside a schema stay in place when inference starts to share it', () => {
    const state = { ok: true, load: 1, since: 'then' }
    const bench = new Workbench([...START.slice(0, 3), call('GET /health', state)]).set(
      [...HEALTH, 'properties', 'ok', 'description'],
      'Mine',
    )
    bench.learn([call('GET /ready', state), call('GET /health', { ...state, extra: 1 })])
    expect(JSON.stringify(bench.generated().paths['/health'])).toContain('$ref')
    expect(JSON.stringify(bench.document.paths['/health'])).toMatch(/Mine.*extra/)
    expectSound(bench)
  })

  test('a schema that the user extracted learns new fields where it now is', () => {
    const bench = new Workbench(START)
    const schema = HEALTH.reduce((value, key) => value[key], bench.document)
    bench.set(['components', 'schemas', 'State'], schema).set(HEALTH, { $ref: '#/components/schemas/State' })
    bench.learn([call('GET /health', { ok: true, load: 1 })])
    expect(Object.keys(bench.document.components.schemas.State.properties)).toEqual(['ok', 'load'])
    expectSound(bench)
  })

  test('paths stay put when traffic outside the base path arrives, whatever the server is now', () => {
    const bench = new Workbench([call('GET /v1/pets/1', pet(1)), call('GET /v1/shops', [])])
    bench.set(['servers', 0, 'url'], 'https://pets.example.org/api').set([...GET_PET, 'description'], 'Mine')
    bench.learn([call('GET /ping', {}), call('GET /v1/pets/2', pet(2, { colour: 'red' }))])
    expect(bench.document.servers).toEqual([{ url: 'https://pets.example.org/api' }])
    expect(bench.document.paths['/pets/{petId}'].get.description).toBe('Mine')
    expect(factsOf(bench.document)).toContain('GET /api/pets/{} 200.colour')
    bench.set(['paths', '/ping']).learn([call('PUT /ping', {})])
    expect(bench.document.paths['/ping'].servers).toEqual([{ url: 'https://api.example.com' }])
    expectSound(bench)
  })
})

describe('a true clash', () => {
  const LEGS = [...PET, 'properties', 'legs', 'type']
  const clashing = () =>
    new Workbench(START)
      .set(LEGS, 'string')
      .learn([call('GET /pets/3', pet(3, { legs: 3.5, colour: 'red' }))])
  const typeOf = (bench: Workbench) => bench.document.components.schemas.Pet.properties.legs.type

  test('keeps our side and holds nothing else back, and stays open through further traffic', () => {
    const bench = clashing()
    expect(bench.text).toContain('colour')
    expect(bench.learn([call('GET /shops', [])]).clashes.map(({ path }) => path)).toEqual([LEGS])
    expect(typeOf(bench)).toBe('string')
  })

  test.each([
    ['ours', 'string'],
    ['theirs', 'number'],
  ] as const)('is settled for good by choosing %s', (side, type) => {
    const bench = clashing()
      .learn([], side)
      .learn([call('GET /shops', [])])
    expect(typeOf(bench)).toBe(type)
    expectSound(bench)
  })

  test('is settled by typing what traffic says', () => {
    expectSound(clashing().set(LEGS, 'number').learn())
  })

  test('is about the whole schema when traffic gives it another form', () => {
    const bench = new Workbench(START).set([...HEALTH, 'properties', 'ok', 'description'], 'Mine')
    const [before, generated] = [bench.text, bench.generated()]
    generated.paths['/health'].get.responses[200].content['application/json'].schema = {
      type: 'array',
      items: {},
    }
    expect(bench.learn([], undefined, generated).clashes.map(({ path }) => path)).toEqual([HEALTH])
    expect(bench.text).toBe(before)
  })

  test('may be about a property that is called description', () => {
    const bench = new Workbench([call('GET /health', { description: 1 }), START[0]]).set(
      [...HEALTH, 'properties', 'description', 'type'],
      'string',
    )
    expect(bench.learn([call('GET /health', { description: 1.5 })]).clashes).toHaveLength(1)
  })
})

describe('a hand-written description', () => {
  const WRITTEN = `# Ours, by hand.
openapi: 3.1.0
info: { title: Zoo, version: '2' }
servers:
- url: https://api.example.com/zoo
paths:
    /keepers/{login}:
        parameters:
        - $ref: '#/components/parameters/Login'
        get:
            summary: A keeper
            responses:
                '200':
                    description: Found
                    content:
                        application/json:
                            schema: { $ref: '#/components/schemas/Keeper' }
                4XX: { $ref: './errors.yaml' }
    /unseen:
        get:
            responses:
                '204': { description: Nothing }
components:
    parameters:
        Login: { name: login, in: path, required: true, schema: { type: string } }
    schemas:
        Keeper:
            type: object
            required: [name]
            properties:
                name: &text
                    type: string # in full
                motto: *text
                age: { type: number }
`
  const keeper = (login: string, more = {}) =>
    call(`GET /zoo/keepers/${login}`, { name: login, age: 30, ...more })

  test('does not change for traffic that it describes already', () => {
    const bench = new Workbench(WRITTEN).learn([
      keeper('ann'),
      call('GET /zoo/keepers/nobody', { error: 1 }, { status: 404 }),
    ])
    expect(bench.text).toBe(WRITTEN)
    expect(bench.clashes).toEqual([])
  })

  test('gains only fields, parameters and operations, in its own names and layout', () => {
    const bench = new Workbench(WRITTEN).learn([keeper('ann', { shift: 1 })])
    bench.learn([
      keeper('bob?full=true'),
      call('DELETE /zoo/keepers/bob', undefined, { status: 204 }),
      call('GET /zoo/cages', []),
    ])
    expect(diffArrays(WRITTEN.split('\n'), bench.text.split('\n')).filter(({ removed }) => removed)).toEqual(
      [],
    )
    expect(bench.text).toContain('                shift:\n                    type: integer\n')
    expect(Object.keys(bench.document.paths).sort()).toEqual(['/cages', '/keepers/{login}', '/unseen'])
    expect([...factsOf(bench.document)]).toEqual(
      expect.arrayContaining(['GET /zoo/keepers/{} ?full', 'DELETE /zoo/keepers/{}']),
    )
    expect(bench.clashes).toEqual([])
  })

  test.each([
    'paths:',
    'paths:\ncomponents:',
    'paths:\ncomponents:\n  schemas:',
    'paths:\n  /pets/{id}:',
    'paths:\n  /pets/{id}:\n    get:\n      parameters:\n      responses:',
  ])('fills keys that have nothing after them, in %j', (skeleton) => {
    const bench = new Workbench(`openapi: 3.1.0\ninfo: { title: Zoo, version: '1' }\n${skeleton}\n`)
    bench.learn([call('GET /pets/1?full=true', pet(1))])
    expect([...factsOf(bench.document)]).toEqual(
      expect.arrayContaining(['GET /pets/{} ?full', 'GET /pets/{} 200.legs']),
    )
    expect(bench.errors).toEqual([])
    expect(factsOf(bench.learn(COLOURED).document)).toContain('GET /pets/{} 200.colour')
    expect(bench.clashes).toEqual([])
  })

  test('is not overridden where a merge key brings a field', () => {
    const written = WRITTEN.replace(
      'paths:',
      'x-common: &common\n    shift: { type: integer, title: Mine }\npaths:',
    ).replace('                age:', '                <<: *common\n                age:')
    const bench = new Workbench(written).learn([keeper('ann', { shift: 1 })])
    expect(bench.text).toBe(written)
    bench.learn([keeper('bob', { shift: 2, room: 1 })])
    expect(bench.document.components.schemas.Keeper.properties).toMatchObject({
      shift: { title: 'Mine' },
      room: { type: 'integer' },
    })
  })

  test.each([
    ['path', WRITTEN.replace("'#/components/parameters/Login'", './login.yaml')],
    ['operation', WRITTEN.replace('summary: A keeper', 'parameters: [{ $ref: ./full.yaml }]')],
  ])('gains no second copy of a parameter that its %s has in another file', (_owner, written) => {
    const bench = new Workbench(written).learn([keeper('ann?full=true')])
    expect(bench.text).toBe(written)
    bench.learn([call('DELETE /zoo/keepers/bob?force=true', undefined, { status: 204 })])
    expect(factsOf(bench.document)).toContain('DELETE /zoo/keepers/{} ?force')
  })

  const STRICT = WRITTEN.replace(
    'age: { type: number }',
    'age: { type: integer }\n                mail: { type: string, format: email }',
  ).replace(
    '                4XX:',
    "                '204': { description: No Content }\n                4XX:",
  )
  const agreeing = [
    keeper('ann', { mail: 'a@b.example' }),
    call('GET /zoo/keepers/bob', undefined, { status: 204 }),
  ]

  test('keeps what traffic agreed with at first and later does not, even after a renaming', () => {
    const bench = new Workbench(STRICT).learn(agreeing).rename(['components', 'schemas', 'Keeper'], 'Person')
    const { text } = bench.learn()
    bench.learn([call('GET /zoo/keepers/cyd', { age: 1.5, mail: 'none' })])
    expect(bench.text).toBe(text)
    expect(bench.clashes.map(({ path }) => path.slice(-2).join('.'))).toEqual(['age.type'])
    expect(bench.learn([], 'ours').learn().learn().clashes).toEqual([])
  })

  test('loses nothing when exchanges are removed', () => {
    const bench = new Workbench(STRICT).learn(agreeing).learn()
    const fewer = new Workbench([call('GET /zoo/keepers/ann', { name: 'ann' })]).generated()
    expect(bench.learn([], undefined, fewer).text).toBe(STRICT)
    expect(bench.clashes).toEqual([])
  })

  test('keeps away a field of its own that is deleted after traffic has shown it', () => {
    const bench = new Workbench(STRICT)
      .learn(agreeing)
      .set(['components', 'schemas', 'Keeper', 'properties', 'mail'])
    expect(bench.learn([keeper('dee', { mail: 'none' })]).learn().text).not.toContain('mail')
  })

  test('gains a path of its own for a word where its template takes a number, under an id that is free', () => {
    const written = WRITTEN.replace('schema: { type: string }', 'schema: { type: integer }').replace(
      'summary: A keeper',
      'operationId: getKeeperSummary',
    )
    const bench = new Workbench(written).learn([
      keeper('1'),
      keeper('2'),
      call('GET /zoo/keepers/summary', { count: 2 }),
    ])
    expect(bench.document.paths['/keepers/summary'].get.operationId).toBe('getKeeperSummary2')
    expect(bench.document.components.schemas.Keeper.properties).not.toHaveProperty('count')
    expect(bench.learn().text).toContain('getKeeperSummary2')
  })

  test('finds its own parameters again at every merge', () => {
    const written = WRITTEN.replace(
      'summary: A keeper',
      'parameters: [{ name: a, in: query }, { name: b, in: query }]',
    )
    const bench = new Workbench(written).learn([keeper('ann?a=1&b=1')]).learn([keeper('ann?c=1')])
    const { parameters } = bench.learn([keeper('bob?a=x&d=1')]).document.paths['/keepers/{login}'].get
    expect(parameters.map(({ name }) => name)).toEqual(['a', 'b', 'c', 'd'])
    expect(bench.clashes).toEqual([])
  })

  test('clashes with traffic of another type', () => {
    const bench = new Workbench(WRITTEN).learn([keeper('ann', { age: 'old' })])
    expect(bench.learn().clashes.map(({ path }) => path.slice(2).join('.'))).toEqual([
      'Keeper.properties.age.type',
    ])
    expect(bench.text).toBe(WRITTEN)
  })
})

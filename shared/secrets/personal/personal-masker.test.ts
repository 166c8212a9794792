import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { Masker } from '../masker'
import { isIban, passesLuhn } from './check-digits'
import { madeUp } from './made-up'
import { PersonalMasker } from './personal-masker'

const json = (value) => ({ contentType: 'application/json', body: { text: JSON.stringify(value) } })
const get = (path, answer, request = {}) => ({
  request: { method: 'GET', host: 'api.example.com', path, query: [], headers: [], ...request },
  response: { status: 200, headers: [], ...json(answer) },
})
const answerOf = ({ response }) => JSON.parse(response.body.text)

function mask(exchanges, mode?) {
  const masker = new Masker({ personal: new PersonalMasker(mode) })
  for (const exchange of exchanges) masker.learn(exchange)
  return { masked: exchanges.map((exchange) => masker.mask(exchange)), report: masker.report() }
}

describe('personal data in traffic', () => {
  it('keeps one person one person, also before they were named', () => {
    const { masked, report } = mask([
      get('/ingrid/tools', { text: 'Ask Ingrid Holm or @bosse.', votes: { ingrid: 1, bosse: 2 } }),
      get('/users', [
        { login: 'ingrid', name: 'Ingrid Holm', site: 'https://ingrid.pages.test/a' },
        { login: 'bosse', name: 'Bo Ek' },
      ]),
    ])
    expect(masked[0].request.path).toBe('/robin/tools')
    expect(answerOf(masked[0])).toEqual({
      text: 'Ask Robin Sample or @morgan.',
      votes: { robin: 1, morgan: 2 },
    })
    expect(answerOf(masked[1])).toEqual([
      { login: 'robin', name: 'Robin Sample', site: 'https://robin.example.com/a' },
      { login: 'morgan', name: 'Quinn Specimen' },
    ])
    expect(report.personal).toContainEqual({
      kind: 'userName',
      place: 'response body',
      name: 'login',
      count: 2,
    })
  })

  it('reaches queries, headers, forms, XML and numbers', () => {
    const form = {
      contentType: 'application/x-www-form-urlencoded',
      body: { text: 'user%5Bname%5D=Ingrid+Holm' },
    }
    const xml = { contentType: 'text/xml', body: { text: '<a><dob>1975-08-23</dob></a>' } }
    const { masked } = mask([
      get(
        '/users/holm',
        { lat: 59.8586, id: 4158675309 },
        {
          query: [['tel', '4158675309']],
          headers: [['X-Forwarded-For', '81.2.69.160, 81.2.69.161']],
          ...form,
        },
      ),
      get('/people/ingrid%40holm.se', {}, xml),
    ])
    expect(JSON.stringify(masked)).not.toMatch(/ingrid|holm|1975|81\.2|59\.8/i)
    expect(masked[0].request.query).toEqual([['tel', '2025550142']])
    expect(masked[0].request.headers[0][1]).toBe('198.51.100.23, 198.51.100.24')
    expect(answerOf(masked[0])).toEqual({ lat: 12.3455, id: 4158675309 })
  })

  it("leaves the API's own words, though a user shares one", () => {
    const { masked } = mask([
      get('/git/refs', { id: 1, git_url: 'git://a.test/b.git', owner: 'git', admin: true }),
    ])
    expect(masked[0].request.path).toBe('/git/refs')
    expect(answerOf(masked[0])).toMatchObject({ git_url: 'git://a.test/b.git', admin: true })
  })

  it('gives nobody the name of someone real', () => {
    const { masked } = mask([get('/users', [{ login: 'ingrid' }, { login: 'robin' }])])
    expect(answerOf(masked[0])).toEqual([{ login: 'morgan' }, { login: 'quinn' }])
  })

  it('masks it outright with none', () => {
    const { masked } = mask([get('/me', { email: 'ingrid@holm.se', zip: 75236 })], 'none')
    expect(answerOf(masked[0])).toEqual({ email: 'REDACTED', zip: 0 })
  })

  it('makes up different, valid values for different people', () => {
    const forms = [
      ['userName', 'ingrid', /^[a-z]+$/],
      ['phone', '415-867-5309', /^\d{3}-555-01\d\d$/],
      ['ip', '81.2.69.160', /^(?:198\.51\.100|203\.0\.113|192\.0\.2|240\.\d+\.\d+)\.\d+$/],
      ['birthDate', '1975-08-23', { test: (date) => !Number.isNaN(Date.parse(date)) }],
      ['card', '5500 0000 0000 0004', { test: (card) => passesLuhn(card.replaceAll(' ', '')) }],
      ['iban', 'DE89370400440532013000', { test: isIban }],
    ]
    const serials = fc.uniqueArray(fc.nat(8000), { minLength: 2, maxLength: 2 })
    fc.assert(
      fc.property(fc.constantFrom(...forms), serials, ([kind, real, form], pair) => {
        const [a, b] = pair.map((serial) => madeUp(kind, real, () => serial))
        return a !== b && form.test(a)
      }),
      { seed: 1, numRuns: 500 },
    )
  })
})

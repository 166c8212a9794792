import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { isIban, passesLuhn } from '../../../shared/secrets/personal/check-digits'
import { createSummary, merge, parseSummary, redact, resolve, serialiseSummary } from '..'
import { emit } from '../../openapi/generate'
import { fitsFormat } from '../summary/string-formats'
import { call, modelOf, summaryOf, times } from '../testing/traffic'
import { placesOfValues } from './places'

const specOf = (...args) => JSON.stringify(emit(modelOf(...args)))

function exampleOf(name, value, { path = '/things', beside = {} } = {}) {
  const model = modelOf([call(`GET ${path}`, { [name]: value, ...beside })])
  const [schema] = [...placesOfValues(model)].find(([, places]) => places[0].name === name)
  return schema.examples[0]
}

describe('safe examples', () => {
  it.each([
    ['first_name', 'Ingrid', 'Robin'],
    ['LASTNAME', 'HOLM', 'SAMPLE'],
    ['fullName', 'Ingrid van der Holm', 'Robin Sample'],
    ['created_by', 'ingrid.holm', 'robin.sample'],
    ['contact', 'ingrid@holm.se', 'robin.sample@example.com'],
    ['mobile-phone', '(415) 867-5309', '(202) 555-0142'],
    ['note', 'Call +46 70 123 45 67 today', 'Call +42 02 555 01 42 today'],
    ['phone', 4158675309, 2025550142],
    ['address_line_1', '221B Baker Street', '12 Sample Street'],
    ['postalCode', 'NW1 6XE', 'ZZ5 4ZZ'],
    ['city', 'Uppsala', 'Sampleton'],
    ['seen_from', '81.2.69.160', '198.51.100.23'],
    ['peer', '2a02:1810:4d02::9', '2001:db8:5a::1:0'],
    ['lat', 59.8586, 12.3455],
    ['dob', '1975-08-23', '1991-04-11'],
    ['dateOfBirth', '23/08/1975', '11/04/1991'],
    ['birthday', 'August 23, 1975', 'May 11, 1991'],
    ['passport_no', 'C03005988', 'X90000042'],
    ['next', 'https://x.test/find?first_name=Ingrid&n=2', 'https://x.test/find?first_name=Robin&n=2'],
    ['next', 'https://x.test/?to=ingrid%40holm.se', 'https://x.test/?to=robin.sample%40example.com'],
    ['signed', 'Ingrid Holm <i@holm.se>', 'Robin Sample <robin.sample@example.com>'],
  ])('makes up %s: %s', (name, real, madeUp) => expect(exampleOf(name, real)).toBe(madeUp))

  it.each([
    ['name', 'Blue Widget'],
    ['full_name', 'tools/widget'],
    ['zip', 'build.zip'],
    ['address', '0x5290840E'],
    ['version', '81.2.69.160'],
    ['agent', 'Chrome/120.0.60.10'],
    ['network', '10.20.30.0/24'],
    ['url', 'http://10.20.30.40:8080/'],
    ['icon', 'logo@2x.png'],
    ['sorted_by', 'price'],
    ['owner', 'system'],
    ['author', '00usfqsebZHrwwP'],
    ['last_login', '2024-05-06'],
  ])('leaves %s: %s', (name, value) => expect(exampleOf(name, value)).toBe(value))

  it('judges a name by what it belongs to', () => {
    expect(exampleOf('name', 'Ingrid Holm', { path: '/v2/customers/7' })).toBe('Robin Sample')
    expect(exampleOf('name', 'Ingrid Holm', { beside: { dob: null } })).toBe('Robin Sample')
    expect(exampleOf('name', 'Blue Widget', { path: '/users/7/repos' })).toBe('Blue Widget')
    expect(exampleOf('name', 'Blue Widgets', { path: '/companies', beside: { email: null } })).toBe(
      'Blue Widgets',
    )
  })

  it('keeps check digits and formats valid', () => {
    expect(exampleOf('to', 'GB82 WEST 1234 5698 7654 32')).toSatisfy(
      (iban) => isIban(iban) && /^GB\d\d XXXX 9/.test(iban),
    )
    expect(exampleOf('national_id', '046 454 286').replaceAll(' ', '')).toSatisfy(passesLuhn)
    expect(fitsFormat(exampleOf('born_at', '1975-08-31T23:10:00Z'), 'date-time')).toBe(true)
  })

  it('gives values of one form the same example, so that none can be worked back', () => {
    const digits = fc.stringMatching(/^[3-9]\d{2}-\d{3}-\d{4}$/)
    fc.assert(
      fc.property(digits, (phone) => exampleOf('tel', phone) === '202-555-0142'),
      { seed: 1, numRuns: 30 },
    )
    expect(exampleOf('tel', '202-555-0142')).not.toBe('202-555-0142')
  })

  const people = ['ingrid', 'bo.lindqvist', 'maximiliana']
  const traffic = [
    ...people.map((login) => call(`GET /users/${login}`, { id: 1, login })),
    call(
      'GET /repos/1?reviewer=maximiliana',
      { link: 'https://x.test/maximiliana/tools', stars: { ingrid: 1, maximiliana: 2 } },
      { headers: { 'X-User-Email': 'ingrid@holm.se' } },
    ),
    call('GET /quota', { 'ingrid@holm.se': { used: 1 } }),
    ...times(40, (index) =>
      call('GET /tasks', { approver: people[index % 2], state: index % 2 ? 'open' : 'done' }),
    ),
  ]

  it('publishes nobody in parameters, links, enums or keys', () => {
    expect(specOf(traffic)).not.toMatch(/ingrid|lindqvist|maximiliana/i)
    expect(specOf(traffic)).toContain('"enum":["done","open"]')
    expect(specOf(traffic)).toContain('https://x.test/robin/tools')
    expect(specOf(traffic, { examples: 'real' })).toContain('"enum":["bo.lindqvist","ingrid"]')
    expect(specOf(traffic, { examples: 'none' })).not.toMatch(/"examples"|ingrid|lindqvist|maximiliana/i)
  })

  it('gives the same in any order, and from stored parts', () => {
    const shuffled = fc.shuffledSubarray(traffic, { minLength: traffic.length })
    fc.assert(
      fc.property(shuffled, (all) => {
        const parts = [all.slice(0, 20), all.slice(20)].map((part) =>
          parseSummary(serialiseSummary(summaryOf(part))),
        )
        expect(JSON.stringify(emit(resolve(parts.reduce(merge, createSummary()))))).toBe(specOf(traffic))
      }),
      { seed: 1, numRuns: 10 },
    )
  })

  it('keeps no names in a redacted summary', () => {
    expect(serialiseSummary(redact(summaryOf([call('GET /me', { login: 'ingrid' })])))).not.toContain(
      'ingrid',
    )
  })
})

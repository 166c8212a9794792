import fc from 'fast-check'
import { expect, test } from 'vitest'
import { call, modelOf, times } from '../../inference/testing/traffic'
import { emit } from '../generate'
import { Mock } from './respond'

const answerFrom = (bodies: object[], version: '3.0' | '3.1' = '3.1') => {
  const model = modelOf(bodies.map((body, index) => call(`GET /entries/${index + 1}`, body)))
  return JSON.parse(new Mock(emit(model, { version })).answer('GET', '/entries/1').body!)
}

test('the mock of a generated description answers with one of the samples', () => {
  const word = fc.constantFrom('alpha', 'beta', 'gamma delta', '')
  const entry = fc.record(
    {
      size: fc.integer({ min: -2, max: 50 }),
      label: word,
      hidden: fc.boolean(),
      note: fc.option(word),
      content: fc.oneof(word, fc.array(fc.record({ line: word }), { maxLength: 1 })),
      shelf: fc.option(fc.record({ row: fc.nat(9), locked: fc.boolean() })),
      extra: fc.nat(9),
      removed_at: fc.constant(null),
    },
    { requiredKeys: ['size', 'label', 'hidden', 'note', 'content', 'shelf', 'removed_at'] },
  )
  fc.assert(
    fc.property(
      fc.array(entry, { minLength: 2, maxLength: 6 }),
      fc.constantFrom('3.0', '3.1'),
      (entries, version) => {
        expect(JSON.parse(JSON.stringify(entries))).toContainEqual(answerFrom(entries, version))
      },
    ),
    { seed: 3, numRuns: 80 },
  )
})

test("an enum has the sample's value, and its secrets and people stay out", () => {
  const bodies = times(40, (index) => ({
    status: index % 2 ? 'closed' : 'open',
    reason: index % 2 ? null : 'new',
    email: `ann${index}@harbour-mail.net`,
    password: `hunter${index}`,
  }))
  const answer = answerFrom(bodies)
  expect(answer).toMatchObject({ status: 'open', reason: 'new' })
  expect(JSON.stringify(answer)).not.toMatch(/harbour-mail|hunter/)
})

import { Document } from './document.js'
import { judgeClaims, numberedNames } from './judge-claims.js'
import { judgeRequests } from './judge-requests.js'
import { judgeResponses } from './judge-responses.js'

/** The figures of an OpenAPI 3.1 document on a corpus, as docs/benchmarks.md defines them, and each error. */
export function score(json, labels) {
  const document = new Document(json)
  const tallies = {}
  const errors = []
  for (const judge of [judgeResponses, judgeRequests, judgeClaims])
    for (const [figure, isRight, what] of judge(document, labels)) {
      const tally = (tallies[figure] ??= { right: 0, all: 0 })
      tally.all++
      if (isRight) tally.right++
      else errors.push(`${figure}: ${what}`)
    }
  const { endpointPrecision: found = { right: 0, all: 0 }, endpointRecall: wanted } = tallies
  tallies.endpointF1 = { right: found.right + wanted.right, all: found.all + wanted.all }
  const shares = Object.entries(tallies).map(([figure, { right, all }]) => [
    figure,
    Number((right / all).toFixed(3)),
  ])
  const numbered = numberedNames(document)
  return {
    figures: {
      ...Object.fromEntries(shares),
      numberedNames: numbered.length,
      specBytes: Buffer.byteLength(JSON.stringify(json)),
    },
    errors: [...new Set(errors)].concat(numbered.map((name) => `numberedNames: ${name}`)).sort(),
  }
}

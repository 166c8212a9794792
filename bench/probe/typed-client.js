// Writes the driver's calls as a TypeScript program on openapi-fetch, with types from a description, and runs it.
import { execFile } from 'node:child_process'
import { symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { Taken } from './driver.js'
import { addressOf } from './enforced.js'
import { API, withGitea } from './gitea.js'

const MODULES = join(import.meta.dirname, '../../node_modules')

const START = `import createClient from 'openapi-fetch'
import type { paths } from './types.js'

const client = createClient<paths>({ baseUrl: process.argv[2], headers: { Authorization: process.argv[3] } })

function ok<Data>({ data, response }: { data?: Data; response: Response }): Data {
  if (!response.ok) throw new Error(\`\${response.url} answered \${response.status}\`)
  return data as Data
}
`

/** Gives the compiler's complaints, and why the program failed against a new Gitea, if it did. */
export async function tryTypedClient(specFile, document, calls, folder) {
  const node = (...args) =>
    promisify(execFile)(process.execPath, args, { cwd: folder }).then(
      () => undefined,
      ({ stdout, stderr }) => stdout + stderr,
    )
  symlinkSync(MODULES, join(folder, 'node_modules'))
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }')
  writeFileSync(
    join(folder, 'client.ts'),
    START + calls.map((call) => statementOf(call, document)).join('\n'),
  )
  const strictly = [
    '--strict',
    '--skipLibCheck',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    '--types',
    'node',
  ]
  const complaints =
    (await node(join(MODULES, 'openapi-typescript/bin/cli.js'), specFile, '-o', 'types.ts')) ??
    (await node(join(MODULES, 'typescript/bin/tsc'), ...strictly, 'client.ts'))
  const failure = await withGitea(({ origin, authorization }) =>
    node('client.js', origin + API, authorization),
  )
  return { complaints, failure }
}

function statementOf(call, document) {
  const { method, path } = addressOf(call)
  const template = document.route({ method, path })?.template ?? path
  const holes = template.match(/(?<=\{)[^}]*(?=\})/g) ?? []
  // The description may name the parameters otherwise, but has them in the same order.
  const values = Array.from(call.operation.matchAll(/\{(\w+)\}/g), ([, name]) => call.request.path[name])
  const params = {
    path:
      values.length > 0
        ? Object.fromEntries(values.map((value, index) => [holes[index] ?? `missing${index}`, value]))
        : undefined,
    query: call.request.query,
  }
  const parseAs = call.response.headers['content-type']?.startsWith('text') ? 'text' : undefined
  const options = sourceOf({ params, body: call.request.body, parseAs })
  return `const answer${call.number} = ok(await client.${method}('${template.slice(API.length)}', ${options}))`
}

/** A value from an earlier response is read from it, so that the types of responses must fit those of requests. */
function sourceOf(value) {
  if (value instanceof Taken) return `answer${value.call.number}.${value.field}`
  if (Array.isArray(value)) return `[${value.map(sourceOf).join(', ')}]`
  if (typeof value !== 'object') return JSON.stringify(value)
  const fields = Object.entries(value).filter(([, inner]) => inner !== undefined)
  return `{ ${fields.map(([key, inner]) => `${JSON.stringify(key)}: ${sourceOf(inner)}`).join(', ')} }`
}

// Holds what each release promised to scripts and programs. Additions pass; CONTRIBUTING.md says how to add a release.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { calls } from '../../shared/contract'
import { packagePath, wharfVersion } from '../base/paths'
import { callBreaks, describeCalls } from '../testing/released/calls'
import { commandBreaks, describeCommands } from '../testing/released/commands'
import { bundleDeclarations } from '../testing/released/declarations'
import { libraryBreaks } from '../testing/released/library'
import { createProgram } from './program'

const RELEASES = join(import.meta.dirname, 'fixtures/released')
const current = { commands: describeCommands(await createProgram()), calls: describeCalls(calls) }

/** JSON with a line for each call, flag and argument. */
function asLines(entries: object): string {
  const print = (value: unknown) =>
    Array.isArray(value)
      ? `[${value.map((item) => `\n    ${JSON.stringify(item)}`).join(',')}\n  ]`
      : JSON.stringify(value)
  const lines = Object.entries(entries).map(([name, value]) => `  "${name}": ${print(value)}`)
  return `{\n${lines.join(',\n')}\n}\n`
}

if (import.meta.env.MODE === 'record-release') {
  const folder = join(RELEASES, wharfVersion())
  const library = bundleDeclarations(packagePath('dist/types/main/index.d.ts'))
  // Throws if the version has been recorded: a released interface is never rewritten.
  mkdirSync(folder)
  writeFileSync(join(folder, 'commands.json'), asLines(current.commands))
  writeFileSync(join(folder, 'calls.json'), asLines(current.calls))
  writeFileSync(join(folder, 'library.d.ts'), library)
}

describe.each(readdirSync(RELEASES))('what was written for %s still works', (version) => {
  const read = (name: string) => JSON.parse(readFileSync(join(RELEASES, version, name), 'utf8'))

  test('commands keep their arguments, flags, defaults and choices', () => {
    expect(commandBreaks(read('commands.json'), current.commands)).toEqual([])
  })

  test('calls of the contract accept the same arguments', () => {
    expect(callBreaks(read('calls.json'), current.calls)).toEqual([])
  })

  test("the library's exports keep their signatures", () => {
    expect(libraryBreaks(join(RELEASES, version, 'library.d.ts'), packagePath('main/index.ts'))).toEqual([])
  })
})

test('every file in commands/ is a listed command', async () => {
  const files = readdirSync(join(import.meta.dirname, 'commands')).filter((file) => !file.includes('.test.'))
  const { commands } = await createProgram()
  expect(commands.map((command) => `${command.name()}.ts`).toSorted()).toEqual(files.toSorted())
})

import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Command } from 'commander'
import { expect, test } from 'vitest'
import { calls } from '../../shared/contract'
import { createProgram } from './program'

/** What scripts may rely on. The list only grows. */
const released = JSON.parse(readFileSync(join(import.meta.dirname, 'fixtures/released.json'), 'utf8'))

function flagsOf(command: Command, name: string): [string, string[]][] {
  const flags = command.options.flatMap(({ short, long }) => [short ?? [], long ?? []].flat())
  return [[name, flags], ...command.commands.flatMap((each) => flagsOf(each, `${name} ${each.name()}`))]
}

test('every released command and flag is still there', async () => {
  const present = Object.fromEntries(flagsOf(await createProgram(), 'wharf'))
  for (const [command, flags] of Object.entries<string>(released.commands))
    expect(present[command], command).toEqual(expect.arrayContaining(flags.match(/\S+/g) ?? []))
})

test('every released call of the contract is still there', () => {
  expect(Object.keys(calls)).toEqual(expect.arrayContaining(released.calls))
})

test('every file in commands/ is a listed command', async () => {
  const files = readdirSync(join(import.meta.dirname, 'commands')).filter((file) => !file.includes('.test.'))
  const { commands } = await createProgram()
  expect(commands.map((command) => `${command.name()}.ts`).toSorted()).toEqual(files.toSorted())
})

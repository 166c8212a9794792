import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { Command } from 'commander'
import { expect, test } from 'vitest'
import { packagePath } from '../base/paths'
import { createProgram } from './program'

const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(packagePath('docs')).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'))

const textOf = (page: string) => readFileSync(packagePath(page), 'utf8')

function commandsIn(page: string) {
  return [...textOf(page).matchAll(/^```(?:sh|console)\n(.*?)^```/gms)]
    .flatMap(([, block]) => block.replaceAll('\\\n', '').split('\n'))
    .flatMap((line) => /^(?:\$ )?wharf (.*?)(?: +#.*)?$/.exec(line)?.[1] ?? [])
}

/** Leaves the checks of names, flags and their values, and takes away the work. */
function withoutActions(command: Command): Command {
  if (command.commands.length === 0) command.action(() => {})
  command.commands.forEach(withoutActions)
  return command
}

function anchorsIn(page: string) {
  return [...textOf(page).matchAll(/^#+ (.+)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )
}

test('the command line accepts every command that the manual shows', async () => {
  const commands = PAGES.flatMap(commandsIn)
  expect(commands.length).toBeGreaterThan(40)
  for (const command of commands) {
    const args = command.match(/'[^']*'|\S+/g)!.map((word) => word.replaceAll("'", ''))
    const program = withoutActions(await createProgram(args[0]))
    await expect(program.parseAsync(args, { from: 'user' }), command).resolves.toBe(program)
  }
})

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const broken = [...textOf(page).matchAll(/]\((?!https:)([^)#]*)(?:#([^)]+))?\)/g)].filter(
    ([, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page
      return !existsSync(packagePath(target)) || (anchor && !anchorsIn(target).includes(anchor))
    },
  )
  expect(broken.map(([link]) => link)).toEqual([])
})

import { join } from 'node:path'
import { Command, Option } from 'commander'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { collect } from '../../cli/options'
import { folderWith } from '../temp'
import { callBreaks, describeCalls } from './calls'
import { commandBreaks, describeCommands } from './commands'
import { libraryBreaks } from './library'

const command = () => new Command('x')
const choice = (...choices: string[]) => command().addOption(new Option('--as <f>').choices(choices))

test.each([
  ['is gone', command().option('--all'), command()],
  ['lost -a', command().option('-a, --all'), command().option('--all')],
  ['became --all <n>', command().option('--all'), command().option('--all <n>')],
  ['its default went', command().option('-n <n>', '', '1'), command().option('-n <n>', '', '2')],
  ['cannot be repeated', command().option('-i <f>', '', collect), command().option('-i <f>')],
  ['takes only a', choice('a', 'b'), choice('a')],
  ['became required', command().argument('[a]'), command().argument('<a>')],
  ['became <a>', command().argument('<a...>'), command().argument('<a>')],
  ['is new and required', command(), command().requiredOption('-i <f>')],
  ['', command().argument('<a>'), command().argument('[b...]').option('--new')],
  ['', choice('a'), choice('a', 'b')],
])('a changed command: "%s"', (fault, old, current) => {
  const breaks = commandBreaks(describeCommands(old), describeCommands(current))
  expect(breaks).toEqual(fault ? [expect.stringContaining(fault)] : [])
})

test.each([
  ['a: is gone', z.object({ a: z.string() }), z.object({})],
  ['a: became required', z.object({}), z.object({ a: z.string() })],
  ['needs arguments', z.void(), z.object({})],
  ['refuses "b"', z.array(z.enum(['a', 'b'])), z.array(z.enum(['a']))],
  ['refuses null', z.string().nullable(), z.string()],
  ['refuses number', z.number(), z.int()],
  ['stricter maximum', z.number().max(9), z.number().max(8)],
  ['its default', z.number().default(1), z.number().default(2)],
  ['', z.object({ a: z.literal('a') }), z.object({ a: z.string().nullish(), b: z.int().optional() })],
  ['', z.void(), z.object({}).optional()],
])('a changed call: "%s"', (fault, old, current) => {
  const [was, is] = [old, current].map((schema) => describeCalls({ x: { schema } }))
  expect(callBreaks(was, is)).toEqual(fault ? [expect.stringContaining(fault)] : [])
})

test('a changed library: breaks are named, and additions pass', () => {
  const changes = [
    ['function gone(): void', 'function renamed(): void'],
    ['function arity(a: string): void', 'function arity(a: string, b: string): void'],
    ['function dropped(a?: string): void', 'function dropped(): void'],
    ['function option(o: { a?: 1; b?: 1 }): void', 'function option(o: { a?: 1; c: 1 }): void'],
    ['function narrow(a: string | number): void', 'function narrow(a: string): void'],
    ['function result(): Promise<{ a: 1 }[]>', 'function result(): Promise<{ a?: 1 }[]>'],
    ['function callback(f: (e: { a: 1 }) => void): void', 'function callback(f: (e: {}) => void): void'],
    ['class Lost { a(): void }', 'class Lost {}'],
    ['class Grown { #private; a(): void }', 'class Grown { #private; a(b?: 1): void; c(): void }'],
    ['function use(g: Grown, o: { a: 1 }): void', 'function use(g: Grown, o?: { a?: 1 | 2; b?: 1 }): void'],
    ["function kind(): { is: 'a' | 'b' }", "function kind(): { is: 'a' | 'b' | 'c'; more: 1 }"],
  ]
  const side = (index: number) => changes.map((pair) => `export declare ${pair[index]}`).join('\n')
  const folder = folderWith({ 'old.d.ts': side(0), 'new.d.ts': side(1) })
  expect(libraryBreaks(join(folder, 'old.d.ts'), join(folder, 'new.d.ts')).toSorted()).toEqual([
    'Lost.prototype.a: is gone',
    'arity: needs 2 arguments',
    'callback(f)(e).a: is gone',
    'dropped(a): is gone',
    'gone: is gone',
    'narrow(a): went from number to string',
    'option(o).b: is gone',
    'option(o).c: is new and required',
    'result().a: went from 1 to undefined',
  ])
})

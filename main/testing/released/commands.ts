import type { Command, Option } from 'commander'

/** A flag or a positional argument. `usage` is as in `--help`: `-o, --output <file>` or `[paths...]`. */
interface Input {
  usage: string
  default?: unknown
  choices?: string[]
  mandatory?: true
  /** A second use adds to the first, instead of replacing it. */
  repeats?: true
}

/** By full name, such as `wharf sessions list`. An alias has an entry of its own. */
export type Commands = Record<string, Input[]>

export function describeCommands(command: Command, name = command.name()): Commands {
  const positionals = command.registeredArguments.map((argument) => {
    const word = argument.name() + (argument.variadic ? '...' : '')
    const usage = argument.required ? `<${word}>` : `[${word}]`
    return { usage, default: argument.defaultValue, choices: argument.argChoices }
  })
  const flags = command.options.map((option) => ({
    usage: option.flags,
    default: option.defaultValue ?? defaultInHelp(option),
    choices: option.argChoices,
    mandatory: option.mandatory || undefined,
    repeats: repeats(option) || undefined,
  }))
  const below = command.commands.flatMap((child) =>
    [child.name(), ...child.aliases()].map((word) => describeCommands(child, `${name} ${word}`)),
  )
  return Object.assign({ [name]: JSON.parse(JSON.stringify([...positionals, ...flags])) }, ...below)
}

/** Some defaults are applied further in, and only stated by the help. Those in prose may be reworded. */
function defaultInHelp({ description }: Option): string | number | undefined {
  const [, text, digits] = /\(default: (?:"(.*?)"|([\d.]+))/.exec(description) ?? []
  return text ?? (Number.isNaN(Number(digits)) ? digits : Number(digits))
}

function repeats({ parseArg, variadic, defaultValue }: Option): boolean {
  try {
    const parsed = parseArg?.('b=2', parseArg('a=1', defaultValue))
    return variadic || (typeof parsed === 'object' && Object.keys(parsed!).length > 1)
  } catch {
    return false
  }
}

const isFlag = ({ usage }: Input) => usage.startsWith('-')
const spellings = ({ usage }: Input): string[] => usage.match(/(?<![^ ,|])--?[\w-]+/g) ?? []
const isRequired = (input: Input) => (isFlag(input) ? input.mandatory : input.usage.startsWith('<'))
/** `<>`, `[]`, `<...>`, `[...]`, or nothing for a flag without a value. */
const valueShape = ({ usage }: Input) => /[<[].*/.exec(usage)?.[0].replace(/[^<>[\].]/g, '') ?? ''

/** What would stop a command line that was written for `released`. */
export function commandBreaks(released: Commands, current: Commands): string[] {
  return Object.entries(released).flatMap(([name, oldInputs]) => {
    const inputs = current[name]
    if (!inputs) return `${name}: is gone`
    const successors = oldInputs.map((old, index) =>
      isFlag(old)
        ? inputs.find((input) => spellings(input).includes(spellings(old).at(-1)!))
        : inputs.filter((input) => !isFlag(input))[index],
    )
    const added = inputs.filter((input) => !successors.includes(input))
    return [
      ...oldInputs.flatMap((old, index) =>
        inputBreaks(old, successors[index]).map((fault) => `${name} ${old.usage}: ${fault}`),
      ),
      ...added.filter(isRequired).map(({ usage }) => `${name} ${usage}: is new and required`),
    ]
  })
}

function inputBreaks(old: Input, input: Input | undefined): string[] {
  if (!input) return ['is gone']
  const faults = spellings(old)
    .filter((spelling) => !spellings(input).includes(spelling))
    .map((spelling) => `lost ${spelling}`)
  // A flag that takes more words than it did would swallow the arguments after it.
  const keepsShape = isFlag(old)
    ? valueShape(old) === valueShape(input)
    : !old.usage.includes('...') || input.usage.includes('...')
  if (!keepsShape) faults.push(`became ${input.usage}`)
  if (isRequired(input) && !isRequired(old)) faults.push('became required')
  if (old.repeats && !input.repeats) faults.push('cannot be repeated')
  const [was, is] = [old, input].map((each) => JSON.stringify(each.default))
  if (was !== is) faults.push(`its default went from ${was} to ${is}`)
  if (input.choices && !old.choices?.every((choice) => input.choices!.includes(choice)))
    faults.push(`takes only ${input.choices.join(', ')}`)
  return faults
}

import { WharfError } from '../errors'
import type { Call } from './define'

/** Runs the handler of a call that came from outside, once its name and arguments fit the contract. */
export function dispatchChecked(
  calls: Record<string, Call>,
  handlers: object,
  name: unknown,
  args: unknown,
): unknown {
  if (typeof name !== 'string' || !Object.hasOwn(calls, name)) {
    throw new WharfError('usage', `There is no call named ${JSON.stringify(name)}.`)
  }
  const parsed = calls[name]!.schema.safeParse(args)
  if (parsed.success) return Reflect.get(handlers, name)(parsed.data)
  const faults = parsed.error.issues.map(({ path, message }) =>
    [path.join('.'), message].filter(Boolean).join(': '),
  )
  throw new WharfError('usage', `Wrong arguments for ${name}. ${faults.join('; ')}`)
}

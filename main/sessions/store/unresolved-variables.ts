import { readExchanges } from '../../traffic/read/read-inputs'
import type { WorkContext } from './work-context'

/** The variables that Postman collections among these files use, and that nothing in them sets. */
export async function unresolvedVariables(
  locations: string[],
  { home, signal }: WorkContext,
): Promise<string[]> {
  const names = new Set<string>()
  const onUnresolved = (found: string[]): void => found.forEach((name) => names.add(name))
  const batches = readExchanges(locations, {
    home,
    signal,
    onUnresolved,
    passOver: ({ format }) => (format.startsWith('postman') ? undefined : 'has no variables'),
    keepGoing: true,
    keepRepeats: true,
  })
  try {
    while (!(await batches.next()).done);
  } catch {
    // The import itself reports any problem with the files.
    signal.throwIfAborted()
  }
  return [...names]
}

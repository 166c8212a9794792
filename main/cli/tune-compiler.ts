import { setFlagsFromString } from 'node:v8'

/**
 * For a process that reads its traffic and ends. By default, V8 11 (Node 20) spends a quarter of such a run
 * optimising code that is soon done with, on the core that the second thread needs.
 * Other versions have other flags, and print an error for these.
 */
export function tuneCompilerForShortRun(): void {
  if (!process.versions.v8.startsWith('11.')) return
  setFlagsFromString('--interrupt-budget=1000000')
  setFlagsFromString('--max-inlined-bytecode-size=60')
}

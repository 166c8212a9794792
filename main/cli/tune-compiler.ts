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

/**
 * For a process that reads much and keeps little. By default, V8 lets garbage grow to four times the live
 * heap, and the buffers that it refers to stay as long.
 */
export function tuneHeapForLowMemory(): void {
  if (/^1[1-3]\./.test(process.versions.v8)) setFlagsFromString('--heap-growing-percent=50')
}

import type { ChildProcess } from 'node:child_process'
import { once } from 'node:events'

/** What runs the engine and shows the page: the Electron window, or `wharf ui` and a browser. */
export interface Host {
  /** `files` are the sources that changed, relative to the project. */
  restart(files: string[]): Promise<void>
  stop(): Promise<void>
}

const STOP_TIMEOUT_MS = 5000

/** Asks `child` to end, and kills it if it does not. */
export async function stopProcess(child: ChildProcess, ask: () => void): Promise<void> {
  if (child.exitCode !== null || child.signalCode !== null) return
  const timer = setTimeout(() => child.kill('SIGKILL'), STOP_TIMEOUT_MS)
  const exited = once(child, 'exit')
  ask()
  await exited
  clearTimeout(timer)
}

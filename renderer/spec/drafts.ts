// Text that the engine could not be given before the window closed. It waits in the browser's own storage.
import { isErrorOfKind } from '../../shared/errors'
import { call } from '../engine/client'
import { showToast } from '../ui/toasts'

const SPEC = 'spec-draft:'
/** Version 0.2.0 kept the unsaved text of a part here, by its location, until that part was opened again. */
const PART = 'spec-part-draft:'

/** One kind of draft, by a key. A text too long for the storage is not kept. */
class Drafts<Draft> {
  constructor(readonly prefix: string) {}

  keys(): string[] {
    return Object.keys(localStorage).flatMap((key) =>
      key.startsWith(this.prefix) ? key.slice(this.prefix.length) : [],
    )
  }

  get(key: string): Draft | undefined {
    return JSON.parse(localStorage.getItem(this.prefix + key) ?? 'null') ?? undefined
  }

  set(key: string, draft: Draft): void {
    try {
      localStorage.setItem(this.prefix + key, JSON.stringify(draft))
    } catch {
      // A draft left from before would be mistaken for the latest.
      this.delete(key)
    }
  }

  delete(key: string): void {
    localStorage.removeItem(this.prefix + key)
  }
}

/** By `draftKey`. */
export const specDrafts = new Drafts<{ revision: number; text: string; file?: string }>(SPEC)
export const partDrafts = new Drafts<{ was: string; text: string }>(PART)

export function draftKey(sessionId: string, file?: string): string {
  return file === undefined ? sessionId : `${sessionId}\n${file}`
}

let recovery: Promise<unknown> | undefined

/** Sends the drafts left by the last launch to the engine, once. */
export function recoverDrafts(): Promise<unknown> {
  return (recovery ??= Promise.all(specDrafts.keys().map(recover)))
}

async function recover(key: string): Promise<void> {
  const sessionId = key.split('\n')[0]!
  try {
    if (!(await call('spec:recover', { sessionId, ...specDrafts.get(key)! })))
      showToast({
        tone: 'info',
        message: 'What you typed into a spec just before closing is among its earlier versions.',
      })
  } catch (thrown) {
    // It is tried again at the next launch, unless its session is gone.
    if (!isErrorOfKind(thrown, 'not-found')) return
  }
  specDrafts.delete(key)
}

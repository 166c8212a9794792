// Text that the engine could not be given before the window closed. It waits in the browser's own storage.
import { isErrorOfKind } from '../../shared/errors'
import { call } from '../engine/client'
import { showToast } from '../ui/toasts'

const SPEC = 'spec-draft:'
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

/** By session. */
export const specDrafts = new Drafts<{ revision: number; text: string }>(SPEC)
/** By the location of another file of a split spec. */
export const partDrafts = new Drafts<{ was: string; text: string }>(PART)

let recovery: Promise<unknown> | undefined

/** Sends the drafts left by the last launch to the engine, once. */
export function recoverDrafts(): Promise<unknown> {
  return (recovery ??= Promise.all(specDrafts.keys().map(recover)))
}

async function recover(sessionId: string): Promise<void> {
  try {
    if (!(await call('spec:recover', { sessionId, ...specDrafts.get(sessionId)! })))
      showToast({
        tone: 'info',
        message: 'What you typed into a spec just before closing is among its earlier versions.',
      })
  } catch (thrown) {
    // It is tried again at the next launch, unless its session is gone.
    if (!isErrorOfKind(thrown, 'not-found')) return
  }
  specDrafts.delete(sessionId)
}

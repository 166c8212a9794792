import { spellingOf } from '../../inference/summary/spelling'
import type { Recording, Turn } from './recording'

export interface Step {
  turn: Turn
  /** The same request got this answer last time too. */
  isRepeat: boolean
  /** The write that was replayed last, of those that the answer follows. */
  after?: Turn
  /** The write that the next answer waits for. */
  waitsFor?: Turn
}

/** A write to another path may or may not be why an answer changed. It holds the next one back this many times. */
const PATIENCE = 2
const SIGN_IN = /\/(?:(?:log|sign)[-_]?(?:in|out|on|off)|authenticate)(?:[/.]|$)/i

/**
 * Where a client is in the recording. Writes move it on: a read gets what was recorded after the last replayed
 * write that bears on it, and before the next. Between two writes, repeated reads get their answers in order.
 */
export class Story {
  /** The most recent last. */
  readonly #written = new Set<Turn>()
  /** By the first of the turns that were chosen from. */
  readonly #cursors = new Map<Turn, { turn: Turn; held: number }>()

  constructor(private readonly recording: Recording) {}

  restart(): void {
    this.#written.clear()
    this.#cursors.clear()
  }

  /** A page that loads opens its streams and WebSockets anew. What it has written stays, as on a real server. */
  reload(): void {
    for (const turn of this.#cursors.keys()) {
      const { status, mediaType } = this.recording.traits(turn)
      if (status === 101 || mediaType === 'text/event-stream') this.#cursors.delete(turn)
    }
  }

  /** Chooses among recorded answers that fit a request equally well. `turns` are in order. */
  next(turns: readonly Turn[], path: string): Step {
    const step = this.peek(turns, path)
    const cursor = this.#cursors.get(turns[0]!)
    this.#cursors.set(turns[0]!, { turn: step.turn, held: step.isRepeat ? cursor!.held + 1 : 0 })
    if (this.recording.traits(step.turn).isWrite) {
      this.#written.delete(step.turn)
      this.#written.add(step.turn)
    }
    return step
  }

  /** What `next` would choose, without moving on. */
  peek(turns: readonly Turn[], path: string): Step {
    const cursor = this.#cursors.get(turns[0]!)
    const step = (turn: Turn, more?: Partial<Step>): Step => ({
      turn,
      isRepeat: turn === cursor?.turn,
      ...more,
    })
    if (turns.length === 1) return step(turns[0]!)
    const bears = (write: Turn): boolean =>
      bearsOn(this.recording.traits(write).method, this.recording.writtenPath(write), path)
    const written = [...this.#written]
    const own = written.findLast(bears) ?? -1
    const later = turns.find((turn) => turn > own)
    if (this.recording.traits(turns[0]!).isWrite)
      return step(
        turns.find((turn) => turn > own && !this.#written.has(turn)) ??
          turns.find((turn) => !this.#written.has(turn)) ??
          later ??
          turns.at(-1)!,
      )
    if (later === undefined) return step(turns.at(-1)!)

    const ceiling = this.#writeBetween(later, turns.at(-1)!, bears) ?? Infinity
    const reachable = turns.filter((turn) => turn >= later && turn < ceiling)
    const floor = written.reduce(
      (most, write) => (write > most && write < reachable.at(-1)! ? write : most),
      own,
    )
    const open = reachable.filter((turn) => turn > floor)
    const after = floor < 0 ? undefined : floor
    const at = cursor ? open.indexOf(cursor.turn) : -1
    if (at < 0) return step(open[0]!, { after })
    const next = open[at + 1]
    if (next === undefined)
      return step(cursor!.turn, { after, waitsFor: ceiling < Infinity ? ceiling : undefined })
    const waitsFor = cursor!.held < PATIENCE ? this.#writeBetween(cursor!.turn, next, () => true) : undefined
    return step(waitsFor === undefined ? next : cursor!.turn, { after, waitsFor })
  }

  #writeBetween(first: Turn, last: Turn, test: (write: Turn) => boolean): Turn | undefined {
    for (let turn = first + 1; turn < last; turn++)
      if (this.recording.traits(turn).isWrite && test(turn)) return turn
    return undefined
  }
}

/** Whether a write shows in what is read: the thing itself, a list or parent of it, or a part of it. */
function bearsOn(method: string, written: string, read: string): boolean {
  if (isWithin(written, read) || SIGN_IN.test(written)) return true
  if (method !== 'POST') return isWithin(read, written)
  // An action such as `/jobs/7/cancel` changes job 7. A new item in `/jobs` changes no other.
  const owner = written.slice(0, written.lastIndexOf('/'))
  return spellingOf(owner.slice(owner.lastIndexOf('/') + 1)) === 'id' && isWithin(read, owner)
}

function isWithin(path: string, folder: string): boolean {
  return (
    path.startsWith(folder) &&
    (folder.endsWith('/') || path.length === folder.length || path[folder.length] === '/')
  )
}

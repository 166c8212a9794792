import type { ChangeSet } from '@codemirror/state'
import { monaco } from '../ui/monaco/setup'

/** Merges this close together count as one, so that live traffic does not wipe its marks as they are being read. */
const SAME_BURST_MS = 60_000

const OPTIONS: monaco.editor.IModelDecorationOptions = {
  isWholeLine: true,
  className: 'spec-learnt-line',
  linesDecorationsClassName: 'spec-learnt-edge',
  linesDecorationsTooltip: 'From new traffic',
  stickiness: monaco.editor.TrackedRangeStickiness.NeverGrowsWhenTypingAtEdges,
  overviewRuler: { color: { id: 'editorOverviewRuler.addedForeground' }, position: 1 },
}

/** The lines that traffic has just added or changed. They move with the text. */
export class TrafficMarks {
  readonly #model: monaco.editor.ITextModel
  #bursts: { at: number; ids: string[] }[] = []

  constructor(model: monaco.editor.ITextModel) {
    this.#model = model
  }

  /** From top to bottom. */
  get ranges(): monaco.Range[] {
    return this.#bursts
      .flatMap(({ ids }) => ids.flatMap((id) => this.#model.getDecorationRange(id) ?? []))
      .filter((range) => !range.isEmpty())
      .sort(monaco.Range.compareRangesUsingStarts)
  }

  get lineCount(): number {
    let [count, last] = [0, 0]
    for (const { startLineNumber, endLineNumber } of this.ranges) {
      count += Math.max(0, endLineNumber - Math.max(last, startLineNumber - 1))
      last = Math.max(last, endLineNumber)
    }
    return count
  }

  /** `changes` have been applied already. */
  add(changes: ChangeSet): void {
    const added: monaco.editor.IModelDeltaDecoration[] = []
    changes.iterChanges((_from, _to, from, to, inserted) => {
      // A line break at either end belongs to a line that was there.
      const text = inserted.toString()
      const [start, end] = [from + Number(text.startsWith('\n')), to - /(?:\n *)?$/.exec(text)![0].length]
      if (start >= end) return
      const range = monaco.Range.fromPositions(
        this.#model.getPositionAt(start),
        this.#model.getPositionAt(end),
      )
      added.push({ range, options: OPTIONS })
    })
    if (added.length === 0) return
    const at = Date.now()
    const old = this.#bursts.filter((burst) => at - burst.at > SAME_BURST_MS)
    const ids = this.#model.deltaDecorations(
      old.flatMap((burst) => burst.ids),
      added,
    )
    this.#bursts = [...this.#bursts.slice(old.length), { at, ids }]
  }

  clear(): void {
    this.#model.deltaDecorations(
      this.#bursts.splice(0).flatMap(({ ids }) => ids),
      [],
    )
  }
}

// Loads Monaco: reach this file only through `lazy`.
import { useEffect, useEffectEvent, useRef, useState, type ReactNode } from 'react'
import type { Clash, ClashChoice, ClashChoices } from '../../shared/merge/text-types'
import { isDialogOpen } from '../ui/dialog'
import { Split } from '../ui/split'
import { ClashPicker } from './clash-picker'
import { ResultEditor } from './result-editor'
import { SidesDiff, type MergeSide } from './sides-diff'

interface MergeViewProps {
  ours: MergeSide
  theirs: MergeSide
  /** The version that both started from. Each side can then be compared with it. */
  base?: MergeSide
  /** A Monaco language id. */
  language: string
  /** The outcome of the merge with the present choices. */
  merged: string
  clashes: readonly Clash[]
  choices: ClashChoices
  /** What may be chosen beside the two sides. */
  alsoOffer?: readonly ('both' | 'edited')[]
  onChoose(id: string, choice: ClashChoice): void
  /** `merged` with the user's edits. After a new choice, reapply them with `carryEdits`. */
  edited?: string
  /** Without it, the result cannot be edited. */
  onEdit?(text: string): void
}

/** Two versions above their merge, with a choice for each clash. Give it a `key` for each document. */
export function MergeView(props: MergeViewProps): ReactNode {
  const { ours, theirs, base, language, merged, clashes, choices, alsoOffer = [], edited, onEdit } = props
  const [position, setPosition] = useState(0)
  const index = Math.min(position, clashes.length - 1)
  const clash = clashes[index]
  const isEdited = edited !== undefined && edited !== merged
  const offered: ClashChoice[] = [
    'ours',
    'theirs',
    ...alsoOffer.filter((extra) => extra === 'both' || isEdited),
  ]

  const step = (by: number): void => setPosition((index + by + clashes.length) % clashes.length)

  function choose(choice: ClashChoice | undefined): void {
    if (!clash || !choice) return
    props.onChoose(clash.id, choice)
    const open = [...clashes.slice(index + 1), ...clashes.slice(0, index)].find(({ id }) => !choices[id])
    if (open && !choices[clash.id]) setPosition(clashes.indexOf(open))
  }

  const host = useRef<HTMLDivElement>(null)
  // By `code`, since on a Mac the Option key changes the character.
  const onKeyDown = useEffectEvent((event: KeyboardEvent): void => {
    if (!host.current?.offsetParent || isDialogOpen()) return
    if (!clash || !event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return
    if (event.code === 'KeyN') step(1)
    else if (event.code === 'KeyP') step(-1)
    else if (/^Digit[1-4]$/.test(event.code)) choose(offered[Number(event.code.at(-1)) - 1])
    else return
    event.preventDefault()
    event.stopPropagation()
  })
  // On the window, so that the keys also work from a list beside the view.
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => onKeyDown(event)
    window.addEventListener('keydown', listener, true)
    return () => window.removeEventListener('keydown', listener, true)
  }, [])

  return (
    <div className="pane merge-view" ref={host}>
      <Split id="merge" orientation="vertical" size="44%" min={[100, 220]}>
        <SidesDiff ours={ours} theirs={theirs} base={base} language={language} clash={clash} />
        <>
          {clash && (
            <ClashPicker
              {...{ clashes, index, choices, offered }}
              labels={{ ours: ours.label, theirs: theirs.label }}
              onStep={step}
              onChoose={choose}
            />
          )}
          <ResultEditor {...{ language, merged, edited, clashes, choices, onEdit }} active={clash} />
        </>
      </Split>
    </div>
  )
}

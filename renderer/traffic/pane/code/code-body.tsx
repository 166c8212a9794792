import { ChevronsDownUp, ChevronsUpDown } from 'lucide-react'
import type { ReactNode } from 'react'
import type { ValuePlace } from '../../../../shared/conformance'
import { formatCount, plural } from '../../../../shared/format'
import { Button, IconButton } from '../../../ui/button'
import { ToneIcon } from '../../../ui/feedback'
import { toneOfDepartures } from '../context'
import { FindBox, type Find } from '../find-box'
import { CodeView } from './code-view'
import type { Outline } from './outline'
import { PathBar } from './path-bar'
import { hasPaths } from './paths'
import { MOST_HITS, useCode, type Code } from './use-code'
import './code.css'

interface CodeBodyProps {
  outline: Outline
  label: string
  find: Find
  /** Where the whole text stands in the exchange. */
  root?: ValuePlace
  /** Draws a toolbar around the controls that it is given. */
  toolbar?(controls: ReactNode): ReactNode
}

/** Text that can be folded, searched and copied from. */
export function CodeBody({ outline, label, find, root, toolbar }: CodeBodyProps): ReactNode {
  const code = useCode(outline, find.query, root)
  const { hits, hitIndex, folded } = code
  const total = `${formatCount(hits.length)}${hits.length === MOST_HITS ? '+' : ''}`
  return (
    <>
      {toolbar?.(
        <>
          <FindBox
            {...find}
            label="Find in the body"
            count={hits.length > 0 ? `${formatCount(hitIndex + 1)} of ${total}` : 'No match'}
            onStep={hits.length > 0 ? code.stepHit : undefined}
          />
          {code.departures.size > 0 && <NextDeparture code={code} />}
          {outline.isLaidOut && (
            <IconButton
              size="small"
              icon={folded.size > 0 ? ChevronsUpDown : ChevronsDownUp}
              label={folded.size > 0 ? 'Unfold all' : 'Fold all'}
              onClick={() => code.foldAll(folded.size === 0)}
            />
          )}
        </>,
      )}
      <CodeView code={code} label={label} />
      {hasPaths(outline) && <PathBar code={code} />}
    </>
  )
}

function NextDeparture({ code: { departures, outline, cursor = -1, jumpTo } }: { code: Code }): ReactNode {
  const all = [...departures.values()].flat()
  const starts = Array.from(departures.keys(), (line) => outline.starts[line]!).sort((a, b) => a - b)
  const label = `${plural(all.length, 'departure')} from the spec. Go to the next`
  return (
    <Button
      size="small"
      variant="quiet"
      className="toned numeric"
      data-tone={toneOfDepartures(all)}
      aria-label={label}
      title={label}
      onClick={() => jumpTo(starts.find((start) => start > cursor) ?? starts[0]!)}
    >
      <ToneIcon tone={toneOfDepartures(all)} />
      {formatCount(all.length)}
    </Button>
  )
}

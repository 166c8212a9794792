import { GitCompareArrows } from 'lucide-react'
import { useEffect, useRef, useState, type ReactNode } from 'react'
import type { Clash } from '../../shared/merge/text-types'
import { IconButton } from '../ui/button'
import { Menu } from '../ui/menu'
import { EDITOR_OPTIONS, EDITOR_THEME, monaco } from '../ui/monaco/setup'
import { SideHeading, type SideTitle } from './side-heading'

export interface MergeSide extends SideTitle {
  text: string
}

interface SidesDiffProps {
  ours: MergeSide
  theirs: MergeSide
  base?: MergeSide
  language: string
  /** Kept in view. */
  clash?: Clash
  /** `theirs` is a later version of `ours`, not a conflicting one. */
  isHistory?: boolean
  wraps?: boolean
}

type Version = 'base' | 'ours' | 'theirs'

const TONES = { base: 'neutral', ours: 'info', theirs: 'special' } as const
const COMPARISONS: [Version, Version][] = [
  ['ours', 'theirs'],
  ['base', 'ours'],
  ['base', 'theirs'],
]

export function SidesDiff({ language, clash, isHistory, wraps, ...versions }: SidesDiffProps): ReactNode {
  const [comparison, setComparison] = useState(0)
  const shown = COMPARISONS[comparison]!
  const [original, modified] = [versions[shown[0]]!, versions[shown[1]]!]
  const host = useRef<HTMLDivElement>(null)
  const editor = useRef<monaco.editor.IStandaloneDiffEditor>(null)

  useEffect(() => {
    const created = monaco.editor.createDiffEditor(host.current!, {
      ...EDITOR_OPTIONS,
      theme: EDITOR_THEME,
      readOnly: true,
      tabFocusMode: true,
      lineNumbersMinChars: 3,
      renderOverviewRuler: false,
      hideCursorInOverviewRuler: true,
      renderGutterMenu: false,
      renderMarginRevertIcon: false,
      renderIndicators: false,
      ignoreTrimWhitespace: false,
      enableSplitViewResizing: false,
      useInlineViewWhenSpaceIsLimited: false,
      stickyScroll: { enabled: false },
      occurrencesHighlight: 'off',
      ...(wraps && { wordWrap: 'on', diffWordWrap: 'on', wrappingIndent: 'indent' }),
    })
    const models = {
      original: monaco.editor.createModel(original.text, language),
      modified: monaco.editor.createModel(modified.text, language),
    }
    const viewModel = created.createViewModel(models)
    created.setModel(viewModel)
    // The diff editor drops the labels that it is made with.
    const labels: monaco.editor.IDiffEditorConstructionOptions = {
      originalAriaLabel: original.label,
      modifiedAriaLabel: modified.label,
    }
    created.updateOptions(labels)
    editor.current = created
    return () => {
      created.dispose()
      // Disposed before the models, which a diff that is still running would read.
      viewModel.dispose()
      models.original.dispose()
      models.modified.dispose()
    }
  }, [original.label, original.text, modified.label, modified.text, language, wraps])

  const line = clash && (shown[1] === 'ours' ? clash.oursLine : clash.theirsLine)
  const lineInView = line ?? clash?.line
  useEffect(() => {
    if (lineInView === undefined) void editor.current!.revealFirstDiff()
    else editor.current!.getModifiedEditor().revealLineInCenter(lineInView)
  }, [lineInView, original.text, modified.text])

  const titles = ['Both sides', `Changes in ${versions.ours.label}`, `Changes in ${versions.theirs.label}`]
  return (
    <>
      <header className="merge-sides">
        <SideHeading side={original} tone={TONES[isHistory ? 'base' : shown[0]]} />
        <SideHeading side={modified} tone={TONES[isHistory ? 'base' : shown[1]]}>
          {versions.base && (
            <Menu
              items={titles.map((label, index) => ({
                label,
                checked: index === comparison,
                run: () => setComparison(index),
              }))}
            >
              <IconButton icon={GitCompareArrows} size="small" label="Versions to compare" />
            </Menu>
          )}
        </SideHeading>
      </header>
      <div
        className="grow merge-editor"
        data-compares={comparison === 0 && !isHistory ? 'sides' : 'base'}
        ref={host}
      />
    </>
  )
}

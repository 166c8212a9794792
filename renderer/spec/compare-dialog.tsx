import type { ComponentProps, ReactNode } from 'react'
import '../merge/merge.css'
import { DataGrid, type Column } from '../ui/data-grid'
import { Dialog } from '../ui/dialog'
import './spec.css'

export interface Choice {
  name: string
  detail: string
}

const COLUMNS: Column<Choice>[] = [
  {
    id: 'choice',
    title: 'Name',
    width: 'minmax(0, 1fr)',
    cell: ({ name, detail }) => (
      <>
        <div className="truncate" title={name}>
          {name}
        </div>
        <div className="muted small numeric">{detail}</div>
      </>
    ),
  },
]

interface CompareDialogProps extends ComponentProps<typeof Dialog> {
  choices: Choice[]
  index: number
  onChoose(index: number): void
}

/** A list, beside a comparison of the texts that the chosen item stands for. */
export function CompareDialog({
  choices,
  index,
  onChoose,
  children,
  ...dialog
}: CompareDialogProps): ReactNode {
  return (
    <Dialog {...dialog} width={1200}>
      <div className="spec-dialog-pane spec-compare card">
        <DataGrid
          label={dialog.title}
          hideHeader
          rowHeight={48}
          columns={COLUMNS}
          count={choices.length}
          rowAt={(row) => choices[row]}
          activeIndex={index}
          onActivate={onChoose}
        />
        <div className="pane">{children}</div>
      </div>
    </Dialog>
  )
}

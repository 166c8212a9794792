import { useState, type ReactNode } from 'react'
import type { ImportedCollection, VariableChange } from '../../shared/calls/imports'
import { Dialog, showDialog } from '../ui/dialog'
import { SelectField } from '../ui/fields'
import { VariableFields } from './variable-fields'

type Change = Omit<VariableChange, 'sessionId'>

/** Returns undefined if the user cancels. */
export function askForChange(collections: ImportedCollection[]): Promise<Change | undefined> {
  return showDialog<Change>((close) => <ChangeDialog collections={collections} close={close} />)
}

function ChangeDialog({
  collections,
  close,
}: {
  collections: ImportedCollection[]
  close(change?: Change): void
}): ReactNode {
  const [{ id, name, variables }, setCollection] = useState(collections[0]!)
  const [values, setValues] = useState<ReadonlyMap<string, string>>(new Map())
  const choose = (chosen: string): void => {
    setCollection(collections.find((each) => String(each.id) === chosen)!)
    setValues(new Map())
  }
  const apply = (): void =>
    close({
      collectionId: id,
      variables: Object.fromEntries([...values].map(([key, text]) => [key, text.trim()])),
    })
  return (
    <Dialog
      title="Postman variables"
      description={`The requests of ${name} are read again with these values, also any that you deleted. The session’s other traffic and your edits stay.`}
      width={500}
      onClose={() => close()}
      action={{ label: 'Apply', disabled: values.size === 0, run: apply }}
    >
      {collections.length > 1 && (
        <SelectField
          label="Collection"
          value={String(id)}
          options={collections.map((each) => ({ value: String(each.id), label: each.name }))}
          onChange={choose}
        />
      )}
      <VariableFields variables={variables} values={values} onChange={setValues} />
    </Dialog>
  )
}

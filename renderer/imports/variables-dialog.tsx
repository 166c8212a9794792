import { FileJson } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { plural } from '../../shared/format'
import { splitLocation } from '../../shared/location'
import { call, finished } from '../engine/client'
import { pickPaths } from '../engine/files'
import { Button } from '../ui/button'
import { Dialog, showDialog } from '../ui/dialog'
import { Banner } from '../ui/feedback'
import { attempt } from '../ui/toasts'
import { VariableFields } from './variable-fields'

interface Answer {
  /** With any environment files that the user added. */
  locations: string[]
  variables: Record<string, string>
}

/** Returns undefined if the user cancels the import. */
export function askForVariables(locations: string[], names: string[]): Promise<Answer | undefined> {
  return showDialog<Answer>((close) => <VariablesDialog first={{ locations, names }} close={close} />)
}

interface Asked {
  locations: string[]
  names: string[]
}

function VariablesDialog({ first, close }: { first: Asked; close(answer?: Answer): void }): ReactNode {
  const [{ locations, names }, setAsked] = useState(first)
  const [values, setValues] = useState<ReadonlyMap<string, string>>(new Map())
  const added = locations.slice(first.locations.length).map((location) => splitLocation(location).name)
  const filled = first.names.filter((name) => !names.includes(name)).length

  async function addEnvironment(): Promise<void> {
    const filters = [{ name: 'Postman environment', extensions: ['json'] }]
    const picked = await pickPaths({ what: 'file', title: 'Choose a Postman environment', filters })
    if (picked.length === 0) return
    const all = [...locations, ...picked]
    setAsked({ locations: all, names: await finished(call('imports:variables', { locations: all })) })
  }

  function submit(): void {
    const typed = names.map((name) => [name, values.get(name)?.trim()]).filter(([, value]) => value)
    close({ locations, variables: Object.fromEntries(typed) })
  }

  return (
    <Dialog
      title="Fill in the collection’s variables"
      description="The collection gives these no value. All are optional, and can be changed later. One left empty stays a placeholder."
      width={500}
      onClose={() => close()}
      action={{ label: 'Import', run: submit }}
      extra={
        <Button icon={FileJson} onClick={() => attempt(addEnvironment)}>
          Use an environment…
        </Button>
      }
    >
      {added.length > 0 && (
        <Banner tone={filled > 0 ? 'success' : 'warning'}>
          {added.join(', ')} filled in {filled > 0 ? plural(filled, 'variable') : 'none of them'}.
        </Banner>
      )}
      <VariableFields variables={names.map((name) => ({ name }))} values={values} onChange={setValues} />
    </Dialog>
  )
}

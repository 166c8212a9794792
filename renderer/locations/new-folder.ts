import { call } from '../engine/client'
import { promptForText } from '../ui/prompts'

/** Asks for a name and makes the folder. Returns its key, unless the user cancels. */
export async function askForNewFolder(
  folder: string,
  isBucket: boolean = false,
): Promise<string | undefined> {
  let key: string | undefined
  await promptForText({
    title: isBucket ? 'New bucket' : 'New folder',
    label: 'Name',
    action: 'Create',
    async apply(name) {
      await call('storage:mkdir', { folder, name })
      key = `${name}/`
    },
  })
  return key
}

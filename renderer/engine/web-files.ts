// In a browser, files reach the engine as uploads and leave it as downloads.
import { unwrap } from '../../shared/errors'
import { plural } from '../../shared/format'
import { runPageJob } from './status'
import { post, routeUrl } from './web-bridge'

/** `name` is relative, with `/` after each folder. */
interface Upload {
  name: string
  file: File
}

export async function uploadDropped(transfer: DataTransfer): Promise<string[]> {
  // Taken at once: the browser empties the transfer as soon as the drop event returns.
  const items = [...transfer.items]
    .filter(({ kind }) => kind === 'file')
    .map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile()! }))
  const found = items.map(({ entry, file }) =>
    entry?.isDirectory ? filesUnder(entry) : [{ name: file.name, file }],
  )
  return upload((await Promise.all(found)).flat())
}

export async function uploadPicked(what: 'file' | 'files' | 'folder'): Promise<string[]> {
  const input = Object.assign(document.createElement('input'), {
    type: 'file',
    multiple: what === 'files',
    webkitdirectory: what === 'folder',
  })
  await new Promise((resolve) => {
    input.addEventListener('change', resolve)
    input.addEventListener('cancel', resolve)
    input.click()
  })
  return upload(
    [...(input.files ?? [])].map((file) => ({ name: file.webkitRelativePath || file.name, file })),
  )
}

export async function download(fileName: string, write: (path: string) => Promise<unknown>): Promise<void> {
  const name = `${crypto.randomUUID()}/${fileName}`
  await write(await place(name))
  Object.assign(document.createElement('a'), { href: routeUrl('download', name), download: fileName }).click()
}

/** Returns the paths of the top-level files and folders. */
async function upload(uploads: Upload[]): Promise<string[]> {
  if (uploads.length === 0) return []
  const batch = crypto.randomUUID()
  const title = `Reading ${uploads.length === 1 ? uploads[0]!.name : plural(uploads.length, 'file')}`
  await runPageJob(title, async (signal) => {
    for (const { name, file } of uploads)
      unwrap(await post(routeUrl('upload', `${batch}/${name}`), file, signal))
  })
  const tops = new Set(uploads.map(({ name }) => name.split('/')[0]))
  return Promise.all([...tops].map((top) => place(`${batch}/${top}`)))
}

async function place(name: string): Promise<string> {
  return unwrap(await post<string>(routeUrl('place', name)))
}

async function filesUnder(entry: FileSystemEntry): Promise<Upload[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    )
    return [{ name: entry.fullPath.slice(1), file }]
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader()
  const readMore = (): Promise<FileSystemEntry[]> =>
    new Promise((resolve, reject) => reader.readEntries(resolve, reject))
  const found: Upload[][] = []
  for (let entries = await readMore(); entries.length > 0; entries = await readMore()) {
    found.push(...(await Promise.all(entries.map(filesUnder))))
  }
  return found.flat()
}

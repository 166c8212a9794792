import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { tempFolder } from '../../testing/temp'

/** A temporary folder that holds these files, by their paths. */
export function folderWith(files: Record<string, string | Buffer>) {
  const root = tempFolder()
  for (const [path, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(root, path)), { recursive: true })
    fs.writeFileSync(join(root, path), content)
  }
  return root
}

/** The text of every plain file below a folder, by its path. */
export function contentOf(root: string) {
  const paths = fs.readdirSync(root, { recursive: true, encoding: 'utf8' })
  const files = paths.filter((path) => fs.lstatSync(join(root, path)).isFile())
  return Object.fromEntries(files.map((path) => [path, fs.readFileSync(join(root, path), 'utf8')]))
}

/** A path that ends in a name saved as Latin-1, which only Linux allows. */
export function latin1Path(folder: string, name: string) {
  return Buffer.concat([Buffer.from(`${folder}/`), Buffer.from(name, 'latin1')])
}

import * as fs from 'node:fs'
import { join } from 'node:path'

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

import { WharfError } from '../../../shared/errors'
import { EditedSpecError } from '../../sessions/spec/edited-spec-error'

/** Rethrows, and names the way round a broken edited spec. For the commands that have the flag. */
export function offerWithoutEdits(thrown: unknown): never {
  if (!(thrown instanceof EditedSpecError)) throw thrown
  throw new WharfError(thrown.kind, `${thrown.message}\nAdd --without-edits to use what traffic alone gives.`)
}

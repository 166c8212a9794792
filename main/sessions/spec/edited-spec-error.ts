import { WharfError } from '../../../shared/errors'

/** The user's edits have faults. What the session's traffic alone gives can still be had. */
export class EditedSpecError extends WharfError {}

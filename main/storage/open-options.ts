import type { RetryPolicy } from './retry'
import type { Storage } from './storage'

export interface OpenOptions {
  /** The data folder that holds saved connections. `WHARF_HOME` or the user's own when absent. */
  home?: string
  retry?: RetryPolicy
  /** Hears of what went wrong without failing the work. By default it is written to standard error. */
  onWarning?(message: string): void
}

/** How a connection is opened, perhaps as a member of others. */
export interface OpenContext extends OpenOptions {
  /** The connections that are being opened around this one, outermost first. */
  within?: readonly string[]
  openFolder(location: string, options: Omit<OpenContext, 'openFolder'>): Promise<Storage>
}

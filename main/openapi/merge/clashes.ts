import type { MergeClash } from '../../../shared/review'
import type { DocumentPath } from '../../../shared/spec-problems'
import { referenceTo } from '../document/references'

export const SET_ASIDE = 'x-merge-clashes'

export class Clashes {
  readonly list: MergeClash[] = []
  /** The values that lost a clash. The merged document keeps them in an extension. */
  readonly setAside: { at: string; source: string; value: unknown }[] = []
  /** The input that is being merged in. */
  source = ''

  add(path: DocumentPath, outcome: MergeClash['outcome'], message: string): void {
    this.list.push({ path, source: this.source, outcome, message })
  }

  giveWay(path: DocumentPath, value: unknown): void {
    this.setAside.push({ at: referenceTo(path), source: this.source, value })
    this.add(path, 'set-aside', `The earlier value stands. This one is kept under ${SET_ASIDE}.`)
  }
}

import type { Entry } from '../../../../shared/storage'
import { parseXml, type XmlElement } from '../../../base/xml'
import { compareKeys, isFolderKey } from '../../keys'
import type { Listing } from '../cloud/object-backend'
import { entryOfListed } from './azure-blobs'
import type { Container } from './azure-container'

const MAX_PAGE_SIZE = 5000
const MAX_BOOKMARKS = 64

/** Where an earlier page of a listing began. */
interface PageMarker {
  listing: string
  firstKey: string
  marker: string
}

/** Azure cannot start a listing at a name, only at a marker of its own. Recent ones are remembered. */
export class BlobLister {
  readonly #container: Container
  #bookmarks: PageMarker[] = []

  constructor(container: Container) {
    this.#container = container
  }

  async *pages({ prefix, recursive, after, limit, signal }: Listing): AsyncGenerator<Entry[]> {
    const listing = `${Boolean(recursive)} ${prefix}`
    const request = { restype: 'container', comp: 'list', include: 'metadata', prefix: prefix || undefined }
    // Pages before `after` are skipped, so they are fetched at full size.
    const maxresults = after === undefined ? Math.min(limit ?? MAX_PAGE_SIZE, MAX_PAGE_SIZE) : MAX_PAGE_SIZE
    let marker = after === undefined ? undefined : this.#markerBefore(listing, after)
    do {
      const query = { ...request, delimiter: recursive ? undefined : '/', maxresults, marker }
      const page = await this.#read(this.#container.url('', query), signal)
      const entries = (page.child('Blobs')?.children ?? []).flatMap((element) => {
        const entry = entryOfListed(element)
        // A blob that only marks a folder sorts apart from the folder's content, which shows it anyway.
        return entry.kind === 'folder' &&
          !isFolderKey(element.textOf('Name') ?? '') &&
          element.name === 'Blob'
          ? []
          : entry
      })
      if (marker && entries[0]) this.#remember({ listing, marker, firstKey: entries[0].key })
      marker = page.textOf('NextMarker')
      yield entries
    } while (marker)
  }

  async #read(url: string, signal: AbortSignal | undefined): Promise<XmlElement> {
    const response = await this.#container.http.send({ method: 'GET', url, signal })
    const text = await response.text()
    if (!text.includes('<EnumerationResults')) throw response.unexpected()
    return parseXml(text)
  }

  #markerBefore(listing: string, after: string): string | undefined {
    const usable = this.#bookmarks.filter(
      (each) => each.listing === listing && compareKeys(each.firstKey, after) <= 0,
    )
    return usable.sort((a, b) => compareKeys(a.firstKey, b.firstKey)).at(-1)?.marker
  }

  #remember(bookmark: PageMarker): void {
    this.#bookmarks = [...this.#bookmarks.slice(1 - MAX_BOOKMARKS), bookmark]
  }
}

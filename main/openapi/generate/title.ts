import { parse } from 'tldts'
import { spellingOf } from '../../inference/summary/spelling'
import { capitalised } from '../../inference/words'

const FALLBACK_TITLE = 'Generated API'
/** They say what a machine does, and not whose it is. */
const GENERIC_LABELS =
  /^(?:api|app|web|www|server|backend|host|docker|localhost|localdomain|local|internal|nip|sslip)$/

/** `https://api.acme-shop.co.uk` gives `Acme Shop API`. An address of digits or a made-up name tells nothing. */
export function titleOf(url: string = ''): string {
  const { isIp, hostname, domainWithoutSuffix } = parse(url, { allowPrivateDomains: true })
  const label = isIp ? '' : (domainWithoutSuffix ?? hostname ?? '')
  if (!/^[a-z\d][\w-]*$/.test(label) || label.startsWith('xn--') || spellingOf(label) === 'id')
    return FALLBACK_TITLE
  const words = label.split(/[-_]+/).filter((word) => word && word !== 'api')
  return words.every((word) => GENERIC_LABELS.test(word))
    ? FALLBACK_TITLE
    : `${words.map(capitalised).join(' ')} API`
}

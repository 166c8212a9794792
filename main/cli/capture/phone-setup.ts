import { renderUnicodeCompact } from 'uqr'
import type { PhoneSetup } from '../../../shared/calls/capture'
import { PASSWORD_HEADER } from '../../../shared/client-setup'
import { printNote } from '../terminal'

/** The library draws the light modules, so the colours are fixed: white on black, whatever the terminal's theme. */
const [WHITE_ON_BLACK, RESET] = ['\x1b[97;40m', '\x1b[0m']

export function printPhoneSetup(
  { user, password, pageUrls, fingerprint }: PhoneSetup,
  { isChosen, isReverse }: { isChosen: boolean; isReverse: boolean },
): void {
  const how = isReverse ? `in a ${PASSWORD_HEADER} header` : `as the proxy's user "${user}"`
  printNote(
    isChosen
      ? `Every client must give your password, ${how}.`
      : `Every client must give the password ${password}, ${how}. --password chooses one, and --no-password asks for none.`,
  )
  // The page shows the password, so its link stays out of a log that does not hold that already.
  if (pageUrls.length === 0 || (isChosen && !process.stderr.isTTY)) return
  printNote(`To set up a phone, open ${pageUrls.join('\n  or ')}`)
  if (process.stderr.isTTY)
    process.stderr.write(
      `${renderUnicodeCompact(pageUrls[0]!, { border: 2 }).replace(/.+/g, `${WHITE_ON_BLACK}$&${RESET}`)}\n`,
    )
  if (fingerprint) printNote(`The certificate's SHA-256 fingerprint is ${fingerprint}.`)
}

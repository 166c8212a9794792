const PLAIN_VALUE = /^(?:[!-~]+(?: [!-~]+)*)?$/
const ENCODED_WORD = /=\?utf-8\?([bq])\?([^?]*)\?=(?:\s+(?==\?))?/gi

/** Headers carry only ASCII, and lose spaces. The rest goes as an encoded word of RFC 2047. */
export function encodeHeaderValue(value: string): string {
  return PLAIN_VALUE.test(value) && !value.includes('=?') ? value : encodedWord(value)
}

export function encodedWord(value: string): string {
  return `=?UTF-8?B?${Buffer.from(value).toString('base64')}?=`
}

export function decodeHeaderValue(value: string): string {
  return value.replace(ENCODED_WORD, (_, encoding: string, text: string) => {
    if (encoding.toLowerCase() === 'b') return Buffer.from(text, 'base64').toString()
    const bytes = text
      .replaceAll('_', ' ')
      .replace(/=([\da-f]{2})/gi, (__, hex) => String.fromCharCode(parseInt(hex, 16)))
    return Buffer.from(bytes, 'latin1').toString()
  })
}

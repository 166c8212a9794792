/** The digit that makes `digits` pass the Luhn check when it is appended. */
export function luhnDigit(digits: string): number {
  let total = 0
  for (let index = 0; index < digits.length; index++) {
    const digit = Number(digits[digits.length - 1 - index])
    total += index % 2 === 0 ? ((digit * 2) % 10) + Number(digit > 4) : digit
  }
  return (10 - (total % 10)) % 10
}

export function passesLuhn(digits: string): boolean {
  return luhnDigit(digits.slice(0, -1)) === Number(digits.at(-1))
}

/** The two digits that follow the country in an IBAN (ISO 7064, MOD 97-10). */
export function ibanDigits(country: string, account: string): string {
  let remainder = 0
  for (const char of `${account}${country}00`) {
    const value = parseInt(char, 36)
    remainder = (remainder * (value > 9 ? 100 : 10) + value) % 97
  }
  return String(98 - remainder).padStart(2, '0')
}

export function isIban(text: string): boolean {
  const compact = text.replaceAll(' ', '')
  return compact.length >= 15 && ibanDigits(compact.slice(0, 2), compact.slice(4)) === compact.slice(2, 4)
}

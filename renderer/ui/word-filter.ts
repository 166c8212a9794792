/** For a search field: a text passes if it holds every word of `filter`, in any order and case. */
export function wordFilter(filter: string): (text: string) => boolean {
  const words = filter.toLowerCase().split(/\s+/)
  return (text) => {
    const lowerCase = text.toLowerCase()
    return words.every((word) => lowerCase.includes(word))
  }
}

/** Gives nothing for what no date can be, as when another tool has stored nanoseconds for seconds. */
export function validTime(milliseconds: number): number | undefined {
  return Number.isNaN(new Date(milliseconds).getTime()) ? undefined : milliseconds
}

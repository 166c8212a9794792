// Most texts hold no secret. Striding through them (Wu-Manber) shows that far sooner than hashing every character.
import { MIN_FOLLOWED_LENGTH as ENDING } from './known'

const PIECE = 3
const STRIDE = ENDING - PIECE + 1
const TABLE_BITS = 16
/** With more, the strides get too short to gain anything. */
const MAX_ENDINGS = 4000

/** The last few characters of all that is searched for. */
export class Endings {
  readonly #all = new Set<string>()
  /** For each piece, by how much it shortens the stride: all of it, where an ending stops with that piece. */
  #shortenings: Uint8Array | undefined

  add(ending: string): void {
    if (this.#all.size >= MAX_ENDINGS) return
    this.#all.add(ending)
    const shortenings = (this.#shortenings ??= new Uint8Array(2 ** TABLE_BITS))
    for (let end = PIECE; end <= ENDING; end++) {
      const slot = slotOfPiece(ending, end)
      shortenings[slot] = Math.max(shortenings[slot]!, STRIDE - (ENDING - end))
    }
  }

  /** False only if the text holds none of them. */
  mayBeIn(text: string): boolean {
    if (this.#all.size >= MAX_ENDINGS) return true
    const shortenings = this.#shortenings
    for (let end = ENDING; shortenings && end <= text.length;) {
      const stride = STRIDE - shortenings[slotOfPiece(text, end)]!
      if (stride === 0 && this.#all.has(text.slice(end - ENDING, end))) return true
      end += stride || 1
    }
    return false
  }
}

function slotOfPiece(text: string, end: number): number {
  const piece = (text.charCodeAt(end - 3) << 14) ^ (text.charCodeAt(end - 2) << 7) ^ text.charCodeAt(end - 1)
  return Math.imul(piece, 0x9e3779b1) >>> (32 - TABLE_BITS)
}

/** One entry or record, with its bodies. Reading one takes several times its size in memory. */
export const MAX_ENTRY_BYTES = 50_000_000

/** A body that is unpacked or read from an attached file. As base64 it still fits in an entry. */
export const MAX_BODY_BYTES = 32_000_000

/** Arrays and objects in one entry. Parsed, each takes twenty times the room of its shortest text. */
export const MAX_ENTRY_CONTAINERS = 2_000_000

/** A Postman file, which is read whole because its variables may come last. */
export const MAX_POSTMAN_BYTES = 64_000_000

/** A VCR cassette, which is read whole because one interaction may refer to another. */
export const MAX_CASSETTE_BYTES = 64_000_000

/** Compressed input may unpack to this many times its size. Real traffic stays below 100. */
export const MAX_EXPANSION = 500

/** Up to this unpacked size, any expansion is allowed. */
export const FREE_EXPANSION_BYTES = 256_000_000

/** What filling in Postman variables may add to one URL, header or body. */
export const MAX_VARIABLE_GROWTH = 1_000_000

/** The same for a whole collection. */
export const MAX_COLLECTION_GROWTH = 100_000_000

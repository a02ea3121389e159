"""How large a document may be."""

MAX_DOCUMENT_BYTES = 16 * 2**20
MAX_DOCUMENT_VALUES = 1_000_000
MAX_NESTING = 50

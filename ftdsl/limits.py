"""The stated limits. Past one, the refusal is a `LimitError` and the exit status 3."""

FILE_BYTES = 64 * 2**20
NESTING = 100
INCLUDE_DEPTH = 32
LEVELS = 1001
DIAGRAM_NODES = 60_000_000
SYNTAX_ERRORS = 200  # in one file; the rest of it is then left unread

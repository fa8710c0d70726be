"""The limits on what is read. Each is above what labs bring, and keeps memory bounded."""

from formats.findings import RefusalError, error

FILE_BYTES = 64 << 30
"""The size of one file, after unpacking."""
CHANNELS = 10_000
OTHER_COLUMNS = 10
"""How many columns a table may have beyond `CHANNELS`, for time and remarks."""
LINE_BYTES = 1 << 20
EXPANSION = 500
"""How many times its own size a compressed file may unpack to, beyond `FREE_EXPANSION_BYTES`."""
FREE_EXPANSION_BYTES = 64 << 20
WORKBOOK_BYTES = 2 << 30
"""The size of a workbook, after unpacking."""
WORKBOOK_TEXT_BYTES = 64 << 20
"""The size of a workbook's strings and styles, which are held in memory."""
WORKBOOK_ROW_BYTES = 8 << 20
WORKBOOK_ITEMS = 2_000_000
"""The rows of a sheet, or the strings of a workbook."""
CELLS = 200_000_000
"""The cells of a sheet, counting the empty ones to the left of others."""
PADDING = 200
"""How many cells a table may have for each that is written, beyond `FREE_CELLS`."""
FREE_CELLS = 1_000_000
FRAME_BYTES = 128 << 20
"""The text of one frame of a flow field, which is held in memory."""
RUN_LOG_CELLS = 2_000_000
RUN_LOG_ROWS = 100_000
RUN_LOG_BYTES = 32 << 20


def exceeded(message: str, *, place: str | None = None) -> RefusalError:
    return RefusalError(error("limit", message, place=place))


def check_size(size: int) -> None:
    if size > FILE_BYTES:
        raise exceeded(f"The file is larger than {FILE_BYTES >> 30} GB. Split the recording.")


def check_channels(count: int) -> None:
    if count > CHANNELS:
        raise exceeded(
            f"There are more than {CHANNELS:,} channels, which is the limit. If each row is a "
            "channel, save the file again with a column for each."
        )


def check_cells(count: int) -> None:
    if count > CELLS:
        raise exceeded(f"The sheet has more than {CELLS:,} cells. Save it as CSV.")


def check_padding(written: int, cells: int) -> None:
    """Filling out short rows must not turn a small file into a huge record."""
    if cells > max(FREE_CELLS, PADDING * written):
        raise exceeded(
            f"Fewer than one cell in {PADDING} holds anything. Remove the empty columns, or save "
            "channels of different rates in files of their own."
        )


def check_expansion(packed: int, unpacked: int) -> None:
    check_size(unpacked)
    if unpacked > max(FREE_EXPANSION_BYTES, EXPANSION * packed):
        raise exceeded(
            f"The file unpacks to more than {EXPANSION} times its size, which measurements do "
            "not. If it is sound, give it unpacked."
        )


def check_frame(size: int) -> None:
    if size > FRAME_BYTES:
        raise exceeded(
            f"One frame has more than {FRAME_BYTES >> 20} MB of text. Export a coarser grid, or "
            "one frame to a file."
        )

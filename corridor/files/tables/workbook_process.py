"""A program that reads a workbook from its input and prints the cells of each sheet as JSON.

Calamine ends the whole process on some damaged files, and sets aside memory for every cell up to the
farthest one in use. So it runs apart from Corridor, and imports none of it to start quickly.
"""

import contextlib
import io
import json
import sys

MAX_MEMORY = 2**31


def main(max_cells: int) -> None:
    from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum

    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        sheets = [book.get_sheet_by_name(name) for name in names]
    except CalamineError as error:
        sys.exit("password" if isinstance(error, PasswordError) else "damaged")
    if any(sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) > max_cells for sheet in sheets):
        sys.exit("large")
    print(json.dumps({sheet.name: sheet.to_python(skip_empty_area=False) for sheet in sheets}, default=str))


if __name__ == "__main__":
    main(int(sys.argv[1]))

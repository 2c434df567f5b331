"""Reads tables of measured density against speed or flow. It rests on six rules:

1. The header is the row that names the columns and fits the numbers below it; all above it is preamble
   (`layout`, `header`).
2. A unit is a factor and a dimension (`units`). The dimension says what a column holds, and without a
   unit its name does (`headings`).
3. Density and speed come from the same series, and never from an index (`columns`).
4. A unit that is given wins, then one that is stated. The default never replaces a stated one
   (`column_units`).
5. The file as a whole decides what 2,340 means (`number_format`, `points`).
6. Whatever is assumed or left out gets a note (`points`). Where two readings remain, the
   file is refused with advice on which of the `TableChoices` settles it.

Start at `reading`. The text comes from `cells` or `workbook`, and known words from `vocabulary`.
"""

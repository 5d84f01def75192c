"""What the words of one header or cell say: quantity, money, unit and period.

`headers` parses a whole header, from `tokens`, the word lists in `vocabulary`, and `header_money`.
`currencies`, `units`, `periods` and `remarks` each read one kind of word. Nothing here opens a
file or looks at a table.
"""

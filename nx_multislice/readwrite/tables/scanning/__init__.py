"""The compiled loops of the scanner.

`text` is an array of bytes without NUL. A cell runs from just after one mark up to the next.
"""

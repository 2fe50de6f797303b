"""Names cut to a length, yet still told apart."""

from collections import defaultdict
from collections.abc import Iterable

_CONTEXT = 4  # the letters that are kept before the place where names begin to differ


def short_names(names: Iterable[object], longest: int = 28) -> list[str]:
    """Return each name as one short line.

    A long name loses its end. If that makes names alike, they lose their common middle instead,
    and only if that is not enough do they grow beyond `longest`.
    """
    texts = [" ".join((f"{n:.6g}" if isinstance(n, float) else str(n)).split()) for n in names]
    short = {text: _cut(text, longest) for text in texts}
    while groups := _alike(short):
        head = longest // 3
        room = max(longest - head - 1, 2 * _CONTEXT)
        for group in groups:
            shared = _shared_length(group)
            start = max(min(shared - _CONTEXT, max(map(len, group)) - room), 1)
            start = group[0].find(" ", start - 1, shared) + 1 or start  # at a word, if there is one
            for text in group:
                is_split = start > head + 1
                short[text] = f"{text[:head]}…{_cut(text[start:], room)}" if is_split else text
        longest += longest // 2
    return [short[text] for text in texts]


def _cut(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[: longest - 1] + "…"


def _shared_length(texts: list[str]) -> int:
    """Return the length of the beginning that all texts share."""
    columns = enumerate(zip(*texts, strict=False))
    return next((at for at, letters in columns if len(set(letters)) > 1), min(map(len, texts)))


def _alike(short: dict[str, str]) -> list[list[str]]:
    """Return the groups of texts that have the same short form."""
    groups = defaultdict(list)
    for text, form in short.items():
        groups[form].append(text)
    return [group for group in groups.values() if len(group) > 1]

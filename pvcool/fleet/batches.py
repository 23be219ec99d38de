"""Sites in batches that stay the same when other sites come, go or change places."""

import hashlib
from collections.abc import Iterable


def split(names: Iterable[str], most: int) -> list[list[str]]:
    """Halve by the bits of each name's hash until no batch has more than `most` sites."""
    bits = {name: int(hashlib.sha256(name.encode()).hexdigest(), 16) for name in names}

    def halve(group: list[str], bit: int) -> list[list[str]]:
        if len(group) <= most:
            return [group] if group else []
        halves = ([name for name in group if bits[name] >> bit & 1 == side] for side in (0, 1))
        return [batch for half in halves for batch in halve(half, bit + 1)]

    return halve(sorted(bits), 0)

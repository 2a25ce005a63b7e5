"""Colours polygons so that neighbours differ."""

from collections.abc import Callable, Sequence

import numpy as np

from ..library import svd

_BATCH = 2000


def _neighbours(polygons: Sequence[bytes], is_cancelled: Callable[[], bool]) -> list[list[int]]:
    """The polygons share boundaries vertex for vertex, so neighbours have a side in common."""
    keys, owners = [], []
    for first in range(0, len(polygons), _BATCH):
        if is_cancelled():
            raise svd.Cancelled()
        rows, batch_owners = svd.segments(polygons[first:first + _BATCH])
        # A side's middle is the same from either end. A clash of keys only spends a colour.
        x, y = (np.ascontiguousarray(rows[:, i] + rows[:, i + 2]).view(np.uint64) for i in (0, 1))
        keys.append((x ^ (x >> np.uint64(32))) * np.uint64(0x9E3779B97F4A7C15) + y)
        owners.append(batch_owners + first)
    key, owner = np.concatenate(keys), np.concatenate(owners)

    # Sorted in parts, so that Cancel is heard meanwhile.
    part_of, found = (key >> np.uint64(60)).astype(np.uint8), []
    for part in range(16):
        if is_cancelled():
            raise svd.Cancelled()
        sides = np.flatnonzero(part_of == part)
        sides = sides[np.argsort(key[sides])]
        shared = np.flatnonzero(key[sides[1:]] == key[sides[:-1]])
        found.append(np.unique(owner[sides[shared]] * len(polygons) + owner[sides[shared + 1]]))
    pairs = np.unique(np.concatenate(found))

    neighbours: list[list[int]] = [[] for _ in polygons]
    for one, other in zip(*(side.tolist() for side in np.divmod(pairs, len(polygons)))):
        neighbours[one].append(other)
        neighbours[other].append(one)
    return neighbours


def colour_apart(polygons: Sequence[bytes], count: int,
                 is_cancelled: Callable[[], bool]) -> list[int]:
    """Return one of `count` colours for each WKB polygon: greedily, the most hemmed in first."""
    if not polygons:
        return []
    neighbours = _neighbours(polygons, is_cancelled)
    colours = [-1] * len(polygons)
    for polygon in sorted(range(len(polygons)), key=lambda each: -len(neighbours[each])):
        if is_cancelled():
            raise svd.Cancelled()
        taken = [colours[neighbour] for neighbour in neighbours[polygon]]
        colours[polygon] = min(((polygon + i) % count for i in range(count)), key=taken.count)
    return colours

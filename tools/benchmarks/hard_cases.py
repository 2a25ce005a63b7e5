"""Orders and shapes of input on which simple algorithms take quadratic time."""

import numpy as np

from .workloads import Workload

SIZE = 1e6


def on_circle(count: int) -> np.ndarray:
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return SIZE * np.column_stack([np.cos(angles), np.sin(angles)])


def dashes(count: int, order: str) -> Workload:
    """The same short scattered segments: shuffled, sorted, reversed or along a spiral."""
    def make(random: np.random.Generator) -> np.ndarray:
        gap = 2 * SIZE / np.sqrt(count)
        starts = random.uniform(-SIZE, SIZE, (count, 2))
        rows = np.hstack([starts, random.normal(starts, gap / 4)])
        x, y = starts.T
        turn = np.arctan2(y, x) / (2 * np.pi)
        keys = {"shuffled": np.arange(count), "sorted": x, "reversed": -x,
                "spiral": np.floor(np.hypot(x, y) / gap - turn) + turn}
        return rows[np.argsort(keys[order])]

    return Workload(f"dashes, {order} {count}", make)


def ellipse(count: int) -> Workload:
    def make(_: np.random.Generator) -> np.ndarray:
        corners = on_circle(count) * (1, 0.4)
        return np.hstack([corners, np.roll(corners, -1, axis=0)])

    return Workload(f"ellipse {count}", make)


def spokes(count: int) -> Workload:
    return Workload(f"spokes {count}",
                    lambda _: np.hstack([np.zeros((count, 2)), on_circle(count)]))


def diagonals(count: int) -> Workload:
    """Long parallel segments whose bounding boxes all overlap."""
    return Workload(f"diagonals {count}",
                    lambda _: np.outer(np.arange(count), (3, 0, 3, 0)) + (0, 0, SIZE, SIZE))


def road_beside_shore(count: int) -> Workload:
    """One long segment, whose cell borders those of `count` short ones."""
    def make(_: np.random.Generator) -> np.ndarray:
        left, height = np.linspace(0, SIZE, count, endpoint=False), np.full(count, 1000)
        shore = np.column_stack([left, height, left + SIZE / count / 2, height])
        return np.vstack([(0, 0, SIZE, 0), shore])

    return Workload(f"a segment beside {count}", make)


def ringed_point(count: int) -> Workload:
    return Workload(f"a point ringed by {count}", lambda _: np.vstack([(0, 0), on_circle(count)]))

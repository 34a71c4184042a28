"""Where to draw each node: where Nodes says, or else somewhere readable."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, shortest_path

from drspp_gui.content.street_layers import Lines, base_lines, driven_lines
from drspp_gui.model.arrays import Floats, rank_within
from drspp_gui.model.names import counted
from drspp_gui.model.network import Network
from drspp_gui.model.observations import Samples

_PIVOTS = 30
_MOST_FOR_STRESS = 400


@dataclass(frozen=True, eq=False)
class Layout:
    network: Network
    points: Floats
    may_stretch: bool  # true where the positions are no geography
    lane: Floats  # how far to the side of its straight line each arc lies, to show parallel ones
    streets: Lines | None = None  # of a street map, which is drawn from these alone
    driven: Lines | None = None

    @cached_property
    def span(self) -> Floats:
        span: Floats = np.ptp(self.points, axis=0)
        return span

    @property
    def caption(self) -> str:
        if self.network.coordinates is None:
            return "Schematic: the files give no positions"
        if self.streets:
            return ""
        guessed = int(np.isnan(self.network.coordinates[:, 0]).sum())
        return f"Partly schematic: no position for {counted(guessed, 'place')}" if guessed else ""


def lay_out(network: Network, samples: Samples | None = None) -> Layout:
    if network.streets and network.coordinates is not None:
        points = np.where(
            np.isnan(network.coordinates),
            np.nanmean(network.coordinates, axis=0),
            network.coordinates,
        )
        driven = driven_lines(network, samples or Samples())
        return Layout(
            network, points, False, np.zeros(network.arc_count), base_lines(network), driven
        )
    count = len(network.nodes)
    proper = network.tail != network.head
    ends = network.tail[proper], network.head[proper]
    links = sparse.csr_array((np.ones(proper.sum()), ends), shape=(count, count))
    neighbours = ((links + links.T) > 0).astype(float)
    if network.coordinates is not None:
        return Layout(network, _completed(network.coordinates, neighbours), False, _lanes(network))
    is_acyclic = connected_components(links, connection="strong")[0] == count
    if is_acyclic and not network.two_way.any():
        return Layout(network, _left_to_right(links, neighbours), True, _lanes(network))
    return Layout(network, _by_distances(neighbours), True, _lanes(network))


def _lanes(network: Network) -> Floats:
    low = np.minimum(network.tail, network.head)
    high = np.maximum(network.tail, network.head)
    _, pair, sizes = np.unique(low * len(network.nodes) + high, False, True, True)
    centred: Floats = rank_within(pair) - (sizes[pair] - 1) / 2
    return np.where(network.tail == low, centred, -centred)


def _completed(given: Floats, neighbours: sparse.csr_array) -> Floats:
    """A node with no position goes among its neighbours."""
    missing = np.isnan(given[:, 0])
    points = np.where(missing[:, None], np.nanmean(given, axis=0), given)
    if missing.any():
        around = neighbours[missing]
        span = float(np.ptp(points, axis=0).max()) or 1.0
        degree = around.sum(axis=1)[:, None]
        angle = np.arange(missing.sum()) * 2.4  # the golden angle keeps them off each other
        nudge = np.column_stack([np.cos(angle), np.sin(angle)]) * span / (4 + 2 * len(given) ** 0.5)
        for _ in range(30):
            points[missing] = (around @ points + points[missing] + nudge) / (degree + 1)
    return points


def _left_to_right(links: sparse.csr_array, neighbours: sparse.csr_array) -> Floats:
    import networkx as nx  # slow to import, and few networks are drawn this way

    count = links.shape[0]
    x = np.zeros(count, np.int64)
    graph: nx.DiGraph[int] = nx.DiGraph(
        zip(*(ends.tolist() for ends in links.nonzero()), strict=True)
    )
    for layer, nodes in enumerate(nx.topological_generations(graph)):
        x[nodes] = layer
    sizes = np.bincount(x)
    degree = np.maximum(neighbours.sum(axis=1), 1)
    y = -np.arange(count, dtype=float)
    for _ in range(12):  # nodes move towards their neighbours, which untangles the arcs
        y = rank_within(x, y) - (sizes[x] - 1) / 2
        y = (y + neighbours @ y / degree) / 2
    y = rank_within(x, y) - (sizes[x] - 1) / 2
    tails, ends = links.nonzero()
    if (x[ends] - x[tails] > 1).any():  # an arc that skips a layer must not run through a node
        y += np.where(x % 2, 0.3, -0.3) * (x > 0) * (x < x.max())
    return np.column_stack([x, y])


def _by_distances(neighbours: sparse.csr_array) -> Floats:
    """Pivot MDS, refined by stress majorisation where the network is small enough."""
    count = neighbours.shape[0]
    small = count <= _MOST_FOR_STRESS
    pivots = np.arange(count) if small else np.linspace(0, count - 1, _PIVOTS).astype(int)
    hops = shortest_path(neighbours, unweighted=True, indices=pivots).T
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    centred = hops**2 - (hops**2).mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    axes, sizes, _ = np.linalg.svd(centred, full_matrices=False)
    points: Floats = np.pad(axes * np.sqrt(sizes), ((0, 0), (0, 1)))[:, :2]
    points += np.random.default_rng(0).normal(0, 0.003 * np.ptp(points) + 1e-9, points.shape)
    weight = 1 / np.where(hops > 0, hops, np.inf) ** 2
    for _ in range(150 if small and count > 1 else 0):
        apart = points[:, None] - points[None]
        wanted = points + apart * (hops / (np.linalg.norm(apart, axis=2) + 1e-12))[..., None]
        points = (
            points + np.einsum("ij,ijk->ik", weight, wanted) / weight.sum(axis=1)[:, None]
        ) / 2
    return points * ([-1, 1] if points[0, 0] > points[:, 0].mean() else 1)

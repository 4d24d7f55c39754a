"""The heads of unconfined flow, on a mesh that does not move.

    q = T (max(hi, z) - max(hj, z)),    z = min(yi, yj)

q is the flow along the edge from node i to node j, T its conductance, h the total head and y the
elevation. Between saturated nodes this is Darcy's law. An edge that is only partly under the water
table conducts in proportion to its wet height, and a dry one not at all. Water may also fall
through soil that is not saturated, as it does behind a core. There is no capillary fringe, and no
curve of permeability against suction to choose. Water at rest stays exactly at rest.

The flows at each node balance, unless its head is at the limit of a seepage face or a drain and
water leaves there. The equations are linear in pieces, and Newton's method ends on the exact root.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from slopecli.arrays import Flags, Floats, Ints
from slopecli.engines.seepage.network import Boundary, Edges
from slopecli.progress import aside

MOST_ITERATIONS = 80
MOST_SLOW_STEPS = 4000
NEARLY = 1e-5  # of the height of the water: after a lesser fall, Newton's method takes over
SETTLED = 1e-8  # of the height of the water: a lesser change in every head is none
BALANCE = 1e-3  # of the discharge: the most by which inflow and outflow may differ
FULL_STEPS = 4  # after these, a node that swings takes shorter steps
ROUND_OFF = 1e-14


class Heads(NamedTuple):
    """A converged solution."""

    head: Floats
    held: Flags  # the nodes whose head is at its limit
    iterations: int


@dataclass(frozen=True, eq=False)
class Network:
    """Nodes joined by edges, each of which conducts above its `sill`, z."""

    y: Floats
    edges: Edges
    sill: Floats

    @classmethod
    def of(cls, y: Floats, edges: Edges, saturated: Flags | None = None) -> "Network":
        """An edge of negative conductance is left out, unless both its nodes are `saturated`.

        Near the water table such an edge would let water run uphill, and the root be lost.
        """
        keep = edges.conductance > 0
        if saturated is not None:
            keep |= saturated[edges.first] & saturated[edges.second]
        edges = Edges(*(each[keep] for each in edges))  # type: ignore[arg-type]
        sill = np.minimum(y[edges.first], y[edges.second])
        return cls(y, edges, np.where(edges.conductance > 0, sill, -np.inf))

    def flows(self, head: Floats) -> Floats:
        """Along each edge, from its first node to its second."""
        first, second, conductance = self.edges
        sill = self.sill
        return conductance * (np.maximum(head[first], sill) - np.maximum(head[second], sill))

    def inflows(self, head: Floats) -> Floats:
        """What each node must be given from outside, to balance the flows along its edges."""
        flows, count = self.flows(head), len(head)
        out, into = (np.bincount(ends, flows, count) for ends in self.edges[:2])
        return np.asarray(out - into, dtype=float)

    @cached_property
    def _both_ways(self) -> tuple[Ints, Ints, Floats, Floats]:
        first, second, conductance = self.edges
        return np.r_[first, second], np.r_[second, first], *np.tile([conductance, self.sill], 2)

    @cached_property
    def dry(self) -> Floats:
        """The head at which each node has no water to pass on: that of its lowest sill."""
        node, _, conductance, sill = self._both_ways
        lowest = self.y.copy()
        np.minimum.at(lowest, node[conductance > 0], sill[conductance > 0])
        return lowest

    def wet(self, head: Floats) -> Flags:
        """For each end of each edge, whether the head there reaches its sill."""
        node, _, _, sill = self._both_ways
        return head[node] >= sill

    def linear_step(self, head: Floats, held: Flags, gives: Flags, delivers: Flags) -> Floats:
        """The change in the heads that balances every free node, if no edge wets or dries.

        Water leaves a node by the ends of edges that `gives` marks, and reaches the other node
        from those that `delivers` marks. In Newton's method, both are those that are `wet`.
        """
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu

        node, other, conductance, sill = self._both_ways
        count, own = len(head), np.arange(len(head))
        arriving = np.roll(np.where(delivers, head[node], sill), len(self.sill))
        lack = np.bincount(
            node, conductance * (np.where(gives, head[node], sill) - arriving), count
        )
        # The slight excess leaves water that is trapped in a hollow where it is.
        diagonal = np.bincount(node, conductance * gives, count) * (1 + ROUND_OFF)
        diagonal[held | (diagonal == 0)] = 1.0
        free = delivers & ~held[node] & ~held[other]
        places = np.r_[own, other[free]], np.r_[own, node[free]]
        matrix = csc_array((np.r_[diagonal, -conductance[free]], places), shape=(count, count))
        try:
            factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, relax=1, panel_size=4)
        except RuntimeError:  # it is singular
            return np.full(count, np.nan)
        return factors.solve(np.where(held, 0.0, -lack))

    def moved(self, head: Floats, step: Floats) -> Floats:
        """The heads at which each node passes on as much more water as `step` meant it to.

        A node that wets an edge of a far more permeable soil so rises only just above its sill.
        """
        node, _, conductance, sill = self._both_ways
        new = np.maximum(head + step, self.dry)
        near = (np.minimum(head, new) < self.y)[node] & (conductance > 0)
        node, conductance, sill = node[near], conductance[near], sill[near]
        wanted = np.maximum(head[node], sill) + step[node] * (head[node] >= sill)
        for _ in range(8):
            excess = np.bincount(
                node, conductance * (np.maximum(new[node], sill) - wanted), len(new)
            )
            slope = np.bincount(node, conductance * (new[node] >= sill), len(new))
            back = np.maximum(excess, 0.0) / np.where(slope > 0, slope, np.inf)
            before, new = new, np.maximum(new - back, self.dry)
            if np.abs(before - new).max() < 1e-12:
                break
        return new


def newton(network: Network, boundary: Boundary, start: Floats, highest: float) -> Heads | None:
    """The heads by Newton's method from a first guess, or None if it does not converge.

    A node stops for one step as it becomes saturated, and one that swings takes shorter steps.
    """
    limit, fixed, y = boundary.limit, boundary.fixed, network.y
    ceiling = np.maximum(np.minimum(limit, 2 * highest + 1), network.dry)
    head = np.where(fixed, limit, start.clip(network.dry, ceiling))
    change, share, last = np.inf, np.ones(len(y)), np.zeros(len(y))
    for iteration in range(MOST_ITERATIONS):
        inflow, wet = network.inflows(head), network.wet(head)
        held = fixed | ((head >= limit) & (inflow < 0))
        if change < SETTLED * highest and _balances(network, inflow, held, highest):
            return Heads(head, held, iteration)
        aside(f"solving the seepage on {len(y):,} nodes, step {iteration + 1}")
        step = network.linear_step(head, held, wet, wet)
        if not np.isfinite(change := float(np.abs(step).max())):
            return None
        new = np.minimum(network.moved(head, step), np.where(head < y, y, ceiling))
        new = np.where(held, limit, np.minimum(new, ceiling))
        if iteration >= FULL_STEPS:
            swings = ((new - head) * last < 0) & (np.abs(new - head) > 0.3 * np.abs(last))
            share, last = np.where(swings, share / 2, np.minimum(1.3 * share + 0.05, 1)), new - head
        head = np.where(share < 1, head + share * (new - head), new)
    return None


def drain_down(network: Network, boundary: Boundary, highest: float) -> Heads | None:
    """The heads by a slow way that cannot cycle, for a network with no negative conductance.

    The ground starts full. Each round keeps the edges by which water leaves each node, and solves
    for what arrives. That never puts a head below the root, so edges only ever dry.
    """
    limit, fixed = boundary.limit, boundary.fixed
    head = np.where(fixed, limit, np.maximum(np.minimum(highest, limit), network.dry))
    held, steps = head >= limit, 0
    while steps < MOST_SLOW_STEPS:
        held = fixed | (held & (network.inflows(head) <= 0))
        gives = network.wet(head)
        aside(_slow_words(steps))
        new = head + network.linear_step(head, held, gives, gives)
        delivers, before = gives & network.wet(new), gives
        while (delivers != before).any() and (steps := steps + 1) < MOST_SLOW_STEPS:
            aside(_slow_words(steps))
            new = new + network.linear_step(new, held, gives, delivers)
            delivers, before = delivers | (gives & network.wet(new)), delivers
        if not np.isfinite(new).all():
            return None
        head, before_head = (
            np.where(held, head, network.moved(head, (new - head).clip(max=0))),
            head,
        )
        steps += 1
        if (before_head - head).max() < NEARLY * highest:
            if found := newton(network, boundary, head, highest):
                return found._replace(iterations=found.iterations + steps)
            steps += MOST_ITERATIONS
    return None


def _slow_words(steps: int) -> str:
    return f"solving the seepage the slow way, step {steps + 1:,} of at most {MOST_SLOW_STEPS:,}"


def _balances(network: Network, inflow: Floats, held: Flags, highest: float) -> bool:
    """Whether the water that comes in goes out, as far as the arithmetic can tell."""
    noise = ROUND_OFF * highest * np.abs(network.edges.conductance).max(initial=0.0)
    return bool(abs(inflow[held].sum()) <= BALANCE * inflow[held].clip(min=0).sum() + noise)

"""The methods of Spencer (1967) and Morgenstern and Price (1965): forces and moments balance.

Between slices act a thrust E and a shear X = λ f E, with f = 1 (Spencer) or a half sine. With
p = F cos α + tan φ' sin α and q = F sin α - tan φ' cos α, the balance of one slice gives

    E_right (p + λ f_right q) = E_left (p + λ f_left q) + resistance - F driving

α is the inclination of the base and φ' its angle of friction. The resistance and the driving force
are those along the base from the slice's own loads, in kN/m like E and X.
F and λ are the pair that leaves no thrust at the upper end and no moment on the whole mass.

There is often a second, false pair, whose F can be far too low. There a larger λ turns the mass
further out of the slope, or λ is strongly negative, or it is negative and F is well below Bishop's
or Janbu's. One with a negative λ is accepted only if its F is close to theirs. On a circle that is
enough, as λ hardly matters. On a polyline Janbu's F is itself too low, so a search does not trust a
false pair, nor an ill-defined negative λ, unless the forces give much the same F at an ordinary λ.

There may be no pair at all, as on a circle in cohesive soil whose upper end is steep and in
tension. But on a circle the moments alone all but fix F, and on a surface that is nearly plane the
forces alone do. Where λ matters so little, a surface takes that F: a polyline with λ = 0, and a
circle with the λ that comes nearest to balancing the forces.
"""

from dataclasses import dataclass, replace

import numpy as np

from slopecli.arrays import Flags, Floats, Ints, row_minima
from slopecli.engines.slices.bishop import balance
from slopecli.engines.slices.loading import Loading, Resultants
from slopecli.engines.slices.parallel_forces import Pair, ParallelForces
from slopecli.engines.slices.slicing import Slices
from slopecli.engines.slices.solution import (
    LEAST_M_ALPHA,
    Solution,
    Status,
    row_sums,
    with_status,
)
from slopecli.engines.slices.surfaces import Batch

ITERATIONS = 16
LONG_STEPS = 6  # a start that needs more steps of full length than this is going nowhere
TOLERANCE = 2e-4  # on the last step, as a share of the longest, so the error left is far smaller
NUDGE = 1e-7  # for the derivatives
LONGEST_TURN = 0.35  # rad: the most that one step may change atan λ
LONGEST_GROWTH = 0.4  # and F, as a share of itself
STEEPEST = 1.5  # rad
LOWEST_TURN = -0.35  # rad
AGREEMENT = 0.02
FIRM = 0.02  # the fall of the moment with atan λ, over the weight and the chord of the mass
APART = 0.4  # rad: the least gap between a true pair whose λ is negative and the false one
LEAST_SHARE = 0.9  # of the simpler method's F, where λ is negative
# Starting values of atan λ, as shares of the chord's inclination and then in radians. The later
# ones are tried only where the first fails.
FIRST_START = 0.75
OTHER_STARTS = (0.0, 1.0)
# λ hardly matters on a circle if a radian of atan λ changes F by less than this share,
INDIFFERENT = 0.1
NEARLY_PLANE = 0.015  # and on a polyline if F at an ordinary λ is this close to Janbu's
STRAIGHT = 1e-3  # the range of sin α on a plane whose points were rounded
ORDINARY = 0.6  # rad: the atan λ that counts as ordinary, unless the first start is steeper
DRIFT = 0.005  # the most by which the nearest balance may move F
TURNS = np.arange(-6, 21) * 0.05  # rad: where the nearest balance is sought


@dataclass(frozen=True, eq=False)
class Equations(Batch):
    """The terms of the slice equations, scaled by the weight and the width of each mass."""

    real: Flags
    cos: Floats
    sin: Floats
    friction_cos: Floats
    friction_sin: Floats
    resistance: Floats
    driving: Floats
    passive_friction: Floats | None
    x: Floats
    y: Floats
    moment: Floats  # (surfaces, 2): known, and passive
    shape: Floats | None  # f at each edge

    def divisors(self, factor: Floats, turn: Floats) -> tuple[Floats, Floats]:
        """p + λ f q at the left and the right edge of each slice, over sqrt(1 + λ²)."""
        p = (factor * self.cos + self.friction_sin) * np.cos(turn)
        q = (factor * self.sin - self.friction_cos) * np.sin(turn)
        if self.shape is None:
            p += q
            return p, p
        return p + q * self.shape[:, :-1], p + q * self.shape[:, 1:]

    def steps(self, factor: Floats, turn: Floats) -> tuple[Floats, Floats]:
        """The rise in E, and in f E, across each slice, both times sqrt(1 + λ²)."""
        left, right = self.divisors(factor, turn)
        surplus = self.resistance - factor * self.driving
        if self.passive_friction is not None:
            surplus += self.passive_friction / factor
        surplus /= right
        if self.shape is None:
            return surplus, surplus
        carried = np.cumprod(left / right, axis=1)
        thrust = carried * np.cumsum(surplus / carried, axis=1)
        shear = thrust * self.shape[:, 1:]
        thrust[:, 1:] -= thrust[:, :-1].copy()
        shear[:, 1:] -= shear[:, :-1].copy()
        return thrust, shear

    def residuals(self, factor: Floats, turn: Floats) -> tuple[Floats, Floats]:
        """The thrust left at the upper end, and the moment left on the mass, at F and atan λ."""
        thrust, shear = self.steps(factor[:, None], turn[:, None])
        moment = np.sin(turn) * row_sums(shear, self.x) - np.cos(turn) * row_sums(thrust, self.y)
        return row_sums(thrust), moment + self.moment[:, 0] + self.moment[:, 1] / factor

    def linearised(self, factor: Floats, turn: Floats) -> tuple[Floats, Floats, Pair, Pair]:
        """The force and the moment left over, and the derivatives of each by ln F and atan λ."""
        if self.shape is not None:
            here = force, moment = self.residuals(factor, turn)
            a, c = np.subtract(self.residuals(factor * (1 + NUDGE), turn), here) / NUDGE
            b, d = np.subtract(self.residuals(factor, turn + NUDGE), here) / NUDGE
            return force, moment, (a, b), (c, d)
        return self.as_parallel().linearised(factor, turn)

    def as_parallel(self) -> ParallelForces:
        """The same equations with f = 1, in the form that is quickest to iterate on."""
        passive = 0.0 if self.passive_friction is None else self.passive_friction
        parts = (self.cos, self.sin, self.friction_cos, self.friction_sin, self.resistance)
        terms = np.empty((10, *self.x.shape))
        for i, each in enumerate((*parts, self.driving, passive, 1.0, self.x, self.y)):
            terms[i] = each
        return ParallelForces(terms, self.moment)


def equations(loading: Loading, half_sine: bool) -> Equations:
    """The terms for a loading, with f a half sine if `half_sine`, and otherwise 1."""
    slices = loading.slices
    known, passive = loading.resultants
    weight = np.maximum(row_sums(slices.weight), 1e-12)[:, None]
    left, width = slices.edges[:, :1], slices.edges[:, -1:] - slices.edges[:, :1]
    size = np.hypot(width, slices.base[:, -1:] - slices.base[:, :1])
    tan_friction = slices.tan_friction * slices.real  # so that padding adds no pole
    friction_cos, friction_sin = tan_friction * slices.cos, tan_friction * slices.sin

    def friction(loads: Resultants) -> Floats:
        return loads.down * friction_cos - loads.outward * friction_sin

    def along(loads: Resultants) -> Floats:
        return loads.down * slices.sin + loads.outward * slices.cos

    resistance = (
        slices.cohesion * slices.width - loading.uplift * slices.tan_friction
    ) * slices.secant
    resistance += friction(known)
    moment = np.zeros((len(slices), 2))
    moment[:, 0] = row_sums(known.moment)
    if passive:
        resistance -= along(passive)
        moment[:, 1] = row_sums(passive.moment)
    return Equations(
        slices.real,
        slices.cos,
        slices.sin,
        friction_cos,
        friction_sin,
        resistance / weight,
        along(known) / weight,
        friction(passive) / weight if passive else None,
        (slices.x - left - width / 2) / size,
        (slices.y - (slices.base[:, :1] + slices.base[:, -1:]) / 2) / size,
        moment / (weight * size),
        np.sin(np.pi * (slices.edges - left) / width) if half_sine else None,
    )


def _newton(whole: Equations, factor: Floats, turn: Floats) -> tuple[Floats, Floats, Floats]:
    """F and atan λ from these starts, and the rate at which the moment grows with atan λ there.

    All are NaN where Newton's method does not reach a root.
    """
    found, rows = np.full((3, len(factor)), np.nan), np.arange(len(factor))
    pushed, system = np.zeros(len(factor)), whole.as_parallel() if whole.shape is None else whole
    for _ in range(ITERATIONS):
        force, moment, (a, b), (c, d) = system.linearised(factor, turn)
        # Along the curve on which the forces balance, the moment is `left`, and grows at `rate`.
        left, rate = moment - c * force / a, d - c * b / a
        # Where λ changes nothing, as on a plane in sand, only F is left to find.
        free = np.abs(rate) < 1e-7 * np.abs(a)
        swing = np.where(free, 0.0, -left / rate)
        growth = -(force + b * swing) / a
        reach = np.maximum(np.abs(swing) / LONGEST_TURN, np.abs(growth) / LONGEST_GROWTH)
        damping = np.maximum(reach, 1.0)
        factor, turn = factor * (1 + growth / damping), turn + swing / damping
        done = (reach < TOLERANCE) & (~free | (np.abs(left) < 1e-9))
        if done.any():
            found[:, rows[done]] = factor[done], turn[done], np.where(free, 0.0, rate)[done]
        pushed += reach > 1
        going = (np.abs(turn) < STEEPEST) & (pushed <= LONG_STEPS) & (reach >= TOLERANCE)
        if not going.all():
            if not going.any():
                break
            system, rows, pushed = system[going], rows[going], pushed[going]
            factor, turn = factor[going], turn[going]
    return found[0], found[1], found[2]


def _roots(system: Equations, estimate: Floats, rows: Ints, starts: list[Floats]) -> Floats:
    """For each start, on the surfaces `rows`: the results of `_newton`, and the least divisor."""
    each = np.tile(rows, len(starts))
    these = system if len(starts) == 1 and len(rows) == len(system) else system[each]
    found = _newton(these, estimate[each], np.concatenate([start[rows] for start in starts]))
    table = np.array([*found, least_divisor(these, *found[:2])])
    return table.reshape(4, len(starts), len(rows)).swapaxes(0, 1)


def least_divisor(system: Equations, factor: Floats, turn: Floats) -> Floats:
    """The least cos(α - θ) + sin(α - θ) tan φ / F, where θ is the interslice angle."""
    left, right = system.divisors(factor[:, None], turn[:, None])
    if system.shape is not None:
        scale = np.hypot(np.cos(turn)[:, None], np.sin(turn)[:, None] * system.shape)
        left = np.minimum(left / scale[:, :-1], right / scale[:, 1:])
    return row_minima(np.where(system.real, left, np.inf)) / factor


def _about_centres(system: Equations, slices: Slices) -> Equations:
    """The same equations with moments about each circle's centre, if there is one."""
    surfaces = slices.surfaces
    if surfaces.centre_x is None or surfaces.centre_y is None:
        return system
    size = np.hypot(*(each[:, -1:] - each[:, :1] for each in (slices.edges, slices.base)))
    x, y = slices.x - surfaces.centre_x, slices.y - surfaces.centre_y
    return replace(system, x=x / size, y=y / size)


def _indifferent(system: Equations, factor: Floats, usual: Floats, on_circles: bool) -> Flags:
    """Whether λ hardly changes the F that balances moments on a circle, or forces on a polyline.

    `factor` is that F at λ = 0, and `usual` the first start of atan λ.
    """
    if on_circles:
        by_factor, by_turn = system.linearised(factor, np.zeros(len(factor)))[3]
        return np.abs(by_turn) < INDIFFERENT * np.abs(by_factor)
    sines = np.where(system.real, system.sin, np.nan)
    plane = np.fmax.reduce(sines, axis=1) - np.fmin.reduce(sines, axis=1) < STRAIGHT
    growth = _on_balance(system, factor, usual.clip(ORDINARY))[0]
    return plane | (np.abs(growth) < NEARLY_PLANE)


def _nearest(system: Equations, estimate: Floats) -> Pair:
    """F and atan λ that balance the moments on circles, and the forces as nearly as they can.

    Only an angle that keeps F close to `estimate` is taken. Both are NaN if there is none.
    """
    count = len(estimate)
    system = system[np.arange(count).repeat(len(TURNS))]
    factor, turn = estimate.repeat(len(TURNS)), np.tile(TURNS, count)
    for _ in range(2):  # the residual is almost straight in F
        force, moment = system.residuals(factor, turn)
        nudged = system.residuals(factor * (1 + NUDGE), turn)[1]
        factor = factor * (1 - NUDGE * moment / (nudged - moment))
    sound = (least_divisor(system, factor, turn) >= LEAST_M_ALPHA) | (turn == 0)
    sound &= np.abs(factor / estimate.repeat(len(TURNS)) - 1) < DRIFT
    left = np.where(sound, np.abs(force), np.inf)
    best = np.arange(count) * len(TURNS) + left.reshape(count, -1).argmin(axis=1)
    return np.where(sound, factor, np.nan)[best], np.where(sound, turn, np.nan)[best]


def _on_balance(system: Equations, factor: Floats, turn: Floats) -> Pair:
    """The share by which F must grow for the forces to balance at `turn`, and the moment left.

    Both are estimates from `factor`. The share is infinite where a divisor is too small to trust.
    """
    force, moment, (a, _), (c, _) = system.linearised(factor, turn)
    sound = least_divisor(system, factor, turn) >= LEAST_M_ALPHA
    growth = np.where(sound, -force / a, np.inf)
    return growth, moment - c * force / a


def _false_pairs(system: Equations, root: Floats, usual: Floats) -> Flags:
    """Which of some doubtful roots on polylines give too low an F.

    `root` is F, atan λ and the rate of the moment. A negative λ is true only if the moment falls
    firmly, both there and on to λ = 0, and the false pair is far off. Otherwise the least change
    of shape would move it far.
    """
    factor, turn, rate = root
    turns = np.concatenate([usual.clip(ORDINARY), 0 * turn, turn - APART])
    found = _on_balance(system[np.tile(np.arange(len(system)), 3)], np.tile(factor, 3), turns)
    (growth, _, growth_below), (_, without_shear, below) = np.reshape(found, (2, 3, -1))
    firm = (rate < -FIRM) & (without_shear < FIRM * turn) & ((below > 0) | np.isinf(growth_below))
    return (turn < LOWEST_TURN) | ~(firm | (growth < AGREEMENT))


def _best_roots(
    system: Equations, estimate: Floats, usual: Floats, on_circles: bool
) -> tuple[Floats, Floats, Floats, Flags]:
    """F, atan λ and the least divisor of each surface, and whether it has only a false pair.

    The first start is at atan λ = `usual`. All but the last are NaN where there is no pair.
    """
    factor, turn, least = np.full((3, len(system)), np.nan)
    false_pair = np.zeros(len(system), dtype=bool)
    pending = np.flatnonzero(np.isfinite(estimate))
    for starts in ([usual], [np.full_like(usual, each) for each in OTHER_STARTS]):
        if not len(pending):
            break
        left = np.ones(len(pending), dtype=bool)
        for found, angle, rate, divisor in _roots(system, estimate, pending, starts):
            true = angle >= np.where(rate <= 0, LOWEST_TURN, 0.0)
            true &= (angle >= 0) | (found >= LEAST_SHARE * estimate[pending])
            harmless = np.abs(found / estimate[pending] - 1) < AGREEMENT
            good = left & (true | harmless) & (divisor > 0)  # past a pole it means nothing
            suspect = good & ((rate > 0) | (angle < 0)) & (not on_circles)
            if len(rows := pending[suspect]):
                root = np.array([found, angle, rate])[:, suspect]
                suspect[suspect] = _false_pairs(system[rows], root, usual[rows])
            rows = pending[good]
            factor[rows], turn[rows], least[rows] = found[good], angle[good], divisor[good]
            false_pair[rows] = suspect[good]
            left &= ~(good & true & ~suspect)
        pending = pending[left]
    return factor, turn, least, false_pair


def _first_start(slices: Slices) -> Floats:
    rise, run = (each[:, -1] - each[:, 0] for each in (slices.base, slices.edges))
    return FIRST_START * np.arctan2(rise, run)


def solve(loading: Loading, half_sine: bool) -> Solution:
    """F and λ by Newton's method, starting from Bishop's F on a circle and Janbu's elsewhere."""
    slices = loading.slices
    moments = slices.surfaces.radius is not None
    simple = balance(loading, moments)
    estimate = simple.factor()
    system = equations(loading, half_sine)
    usual = _first_start(slices)
    with np.errstate(all="ignore"):
        factor, turn, least, false_pair = _best_roots(system, estimate, usual, moments)
        steep, unbalanced = least < LEAST_M_ALPHA, np.zeros(len(slices), dtype=bool)
        unsound = false_pair | ~(least >= LEAST_M_ALPHA)
        if len(rows := np.flatnonzero(np.isfinite(estimate) & unsound)):
            these = _about_centres(system, slices)[rows]
            calm = _indifferent(these, estimate[rows], usual[rows], moments)
            steep[rows[calm & (np.abs(factor[rows] / estimate[rows] - 1) < AGREEMENT)]] = False
            if (lost := calm & (np.isnan(factor) | false_pair)[rows]).any():
                rows = rows[lost]
                factor[rows], turn[rows] = estimate[rows], 0.0
                if moments:
                    factor[rows], turn[rows] = _nearest(these[lost], estimate[rows])
                unbalanced[rows], false_pair[rows], steep[rows] = True, False, False
    status = with_status(slices, factor, simple.driving).status
    status[steep | false_pair] = Status.STEEP  # the true pair, if any, has a divisor too small
    return Solution(factor, status, np.tan(turn), estimate, unbalanced, false_pair)


def moment_without_shear(loading: Loading, factor: Floats) -> Floats:
    """The moment left by Janbu's F = `factor`, over the weight and the chord of each mass."""
    with np.errstate(all="ignore"):
        return equations(loading, half_sine=False).residuals(factor, np.zeros(len(factor)))[1]


def growth_with_shear(loading: Loading, factor: Floats) -> Floats:
    """The share by which the forces raise Janbu's F = `factor` at an ordinary λ."""
    turn = _first_start(loading.slices).clip(ORDINARY)
    with np.errstate(all="ignore"):
        return _on_balance(equations(loading, half_sine=False), factor, turn)[0]


def spencer(loading: Loading) -> Solution:
    """F with all the forces between slices parallel (Spencer 1967)."""
    return solve(loading, half_sine=False)


def morgenstern_price(loading: Loading) -> Solution:
    """F with the shear between slices varying as a half sine (Morgenstern and Price 1965)."""
    return solve(loading, half_sine=True)

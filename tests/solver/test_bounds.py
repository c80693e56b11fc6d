import numpy as np
import pytest

from seqdfo import minimize

from helpers.functions import Noisy, for_both_methods

pytestmark = pytest.mark.filterwarnings("error")


@for_both_methods
@pytest.mark.parametrize("deviation", [0, 0.01])
@pytest.mark.parametrize("start", [0.0, -0.5, 0.5])
def test_an_optimum_on_the_boundary_is_reached(search, deviation, start):
    bounds = [(-0.5, 0.5), (None, 0.5), (-0.5, 0.5), (-0.5, None), (start, start)]
    target = np.array([3, 3, -3, 0.2, 0])
    fun = Noisy(lambda x: np.sum((x - target) ** 2), deviation)
    result = minimize(fun, np.full(5, start), bounds=bounds, budget=4000, rng=0, search=search)
    assert result.x[:3] == pytest.approx(
        [0.5, 0.5, -0.5], abs=deviation / 10
    )  # exactly, if no noise
    assert result.x[3] == pytest.approx(0.2, abs=0.1)
    points = np.array(fun.points)
    assert (
        (points[:, :3] <= 0.5).all()
        and (points[:, [0, 2, 3]] >= -0.5).all()
        and (points[:, 4] == start).all()
    )


@for_both_methods
def test_an_optimum_just_inside_the_boundary(search):
    result = minimize(
        lambda x: 1e4 * (x[0] - 1e-3) ** 2, 0, bounds=[(0, 1)], budget=2000, rng=0, search=search
    )
    assert result.x == pytest.approx([1e-3], rel=1e-3)


def test_a_start_outside_the_bounds_is_moved_with_a_warning():
    fun = Noisy()
    with pytest.warns(UserWarning, match="outside the bounds"):
        minimize(fun, [9], bounds=[(2, 3)], budget=50)
    assert fun.points[0] == 3 == np.max(fun.points)

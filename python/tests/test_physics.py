"""Each part reaches the crate: it gives an answer that is known without it."""

import numpy as np
import pytest

import relshock as rs


@pytest.mark.parametrize("energy", ["total", "pseudo-total", "internal", "compact"])
@pytest.mark.parametrize("stepper", ["crank-nicolson", "sdirk2", "explicit"])
def test_the_blast_has_its_shock(tube, energy, stepper):
    run = tube(mesh="fluid", energy=energy, stepper=stepper)
    run.run_until(0.4)
    shock = run.fronts()[-1]
    assert shock.kind == "forward_shock"
    # Martí and Müller's values.
    assert shock.x == pytest.approx(0.4 * 0.9868, rel=1e-3)
    assert shock.left.v == pytest.approx(0.9604, rel=1e-3)
    assert run.front_history()["kind"][-1] == "forward_shock"


def test_the_reconstructions_differ_in_their_errors(tube):
    def error(name):
        def wave(x):
            return (1 + 0.5 * np.sin(2 * np.pi * x), 0.75, 1)

        run = tube(wave, boundaries=["periodic"] * 2, reconstruction=name, stepper="explicit")
        start = run.rho
        run.run_until(1 / 0.6)
        return abs(run.rho - start).mean()

    errors = [error(name) for name in ["muscl", "sigma-muscl", "luis", "luis-muscl", "sharp"]]
    assert max(errors) < 0.1 * error("upwind")


def test_a_field_follows_the_exact_solution(tube):
    left, right = rs.State(1, 0, 30, b=20), rs.State(0.1, 0, 1)
    run = tube(lambda x: left if x < 0 else right, 200, mesh="fluid")
    run.run_until(0.3)
    exact = rs.exact.RiemannSolution(rs.IdealGas(5 / 3), left, right).sample(run.x, 0.3)
    np.testing.assert_allclose(run.b, exact["b"], rtol=0.01, atol=1e-9)


def test_the_steady_flow_is_michels():
    gas, hole = rs.IdealGas(4 / 3), rs.Metric.kerr_schild(1)
    grid, michel = rs.Grid.logarithmic(1.5, 100, 200, "spherical"), rs.exact.Michel(gas, 1, 8)
    far = michel.sample(100, hole)
    outer = rs.Boundary.inflow([far[name] for name in ["rho", "u", "p"]])
    guess = michel.sample(grid.centres, hole)
    guess["rho"] *= 1.3
    run = rs.Simulation(grid, gas, guess, metric=hole, boundaries=("outflow", outer))
    assert run.solve_steady()["residual"] < 1e-9
    rate = -4 * np.pi * run.x**2 * run.rho * run.coordinate_four_velocity()[1]
    np.testing.assert_allclose(rate, michel.accretion_rate, rtol=2e-3)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (rs.Source.thermal_relaxation(1, 2), 1 + 2 * np.exp(-0.5)),
        (rs.Source.power_law_cooling(1.5, 2, 1), 3 * np.exp(-1)),
        (rs.Source.power_law_cooling(1.5, 2, 1).in_laboratory_frame(), 3 * np.exp(-1)),
    ],
)
def test_gas_at_rest_cools_exponentially(tube, source, expected):
    run = tube((1, 0, 3), sources=[source])
    run.run_until(1)
    np.testing.assert_allclose(run.p, expected, rtol=1e-4)


def test_an_engine_delivers_its_energy():
    engine = rs.Boundary.engine(1, lambda t: 100, 10)
    grid = rs.Grid.logarithmic(1, 10, 100, "spherical")
    run = rs.Simulation(
        grid,
        rs.TaubMathews(),
        rs.PowerLaw((1e-4, 0, 1e-9), 1, 2),
        mesh="fluid",
        boundaries=(engine, "outflow"),
        tracers=[lambda r: float(r <= 1)],
    )
    run.run_until(2)
    books = run.balance()
    kinetic = 4 * np.pi * (books["energy"]["inflow"] - books["mass"]["inflow"])
    assert kinetic == pytest.approx(200, rel=0.01)
    assert run.tracers[0][0] == pytest.approx(1)


def test_a_snapshot_and_arrays_start_a_run(tube, tmp_path):
    run = tube(mesh="fluid")
    run.run_until(0.1)
    run.write_csv(tmp_path / "tube.csv")
    table = rs.InitialState.from_table(tmp_path / "tube.csv")
    copy = rs.Simulation(table.grid(), rs.IdealGas(5 / 3), table)
    np.testing.assert_allclose(copy.p, run.p, rtol=1e-6)
    line = rs.InitialState.from_arrays([-1, 1], [1, 1], [-1e-3, 1e-3], [1, 1])
    np.testing.assert_allclose(tube(line).u, 1e-3 * tube(line).x, rtol=1e-4)


def test_the_self_similar_solutions_have_their_jumps():
    gas, cold = rs.IdealGas(5 / 3), (1, 0, 1e-12)
    sedov = rs.exact.SedovTaylor(gas, 1e-6, cold)
    radius = sedov.shock_radius(10)
    assert radius == pytest.approx(1.15167 * 1e-4**0.2, rel=1e-4)
    assert sedov.sample(radius * (1 - 1e-9), 10)["rho"] == pytest.approx(4, rel=1e-4)
    fast = rs.exact.BlandfordMcKee(cold, 1, 100)
    behind = fast.sample([[1 - 1e-12]], fast.start_time)["lorentz"]
    assert behind.shape == (1, 1)
    assert behind[0, 0] == pytest.approx(100 / 2**0.5, rel=1e-3)
    assert rs.exact.ShockReflection(gas, (1, -0.75, 1e-12), 1).shock_speed == pytest.approx(2 / 9)
    wind = rs.exact.StandingShock(rs.IdealGas(4 / 3), 1, (1, 99**0.5, 1e-4), 4)
    assert wind.sample(4)["p"] == pytest.approx(4.37895681464)

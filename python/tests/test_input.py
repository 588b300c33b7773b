import pickle

import numpy as np
import pytest

import relshock as rs

RAMP = np.arange(1, 101)
PACKED = np.zeros(100, dtype=[("pad", "u1"), ("value", "f8")])
PACKED["value"] = RAMP


@pytest.mark.parametrize(
    "rho",
    [
        RAMP,
        RAMP.tolist(),
        RAMP.astype("f4"),
        RAMP.astype(">f8"),
        np.repeat(RAMP, 2)[::2],
        RAMP[::-1].astype(float)[::-1],
        PACKED["value"],
    ],
)
def test_any_real_array_is_taken(tube, rho):
    np.testing.assert_array_equal(tube({"rho": rho, "u": 0, "p": 1}).rho, RAMP)
    assert rs.Grid(rho).cells == 99


@pytest.mark.parametrize(
    ("initial", "error", "message"),
    [
        ({"rho": np.ones(99), "u": 0, "p": 1}, rs.InputError, r"rho has the shape \[99\]"),
        ({"rho": np.ones((100, 1)), "u": 0, "p": 1}, rs.InputError, "100 cells"),
        ({"rho": [[1], [1, 2]], "u": 0, "p": 1}, rs.InputError, "rho is no array"),
        ({"rho": np.ones(100) * 1j, "u": 0, "p": 1}, TypeError, "real numbers"),
        ({"rho": 1, "u": np.nan, "p": 1}, rs.InputError, "four-velocity is NaN"),
        ({"rho": 1, "p": 1}, rs.InputError, "lack 'u'"),
        ({"rho": 1, "v": 0.5, "p": 1}, rs.InputError, "'v', but must be one of"),
        (lambda x: (1, 0, -1), rs.InputError, "pressure is -1"),
        (lambda x: None, TypeError, "a state is of type NoneType"),
        (lambda x: 1 / 0, ZeroDivisionError, "division"),
        ("hot", TypeError, "the initial state is of type str"),
    ],
)
def test_a_bad_initial_state_is_named(tube, initial, error, message):
    with pytest.raises(error, match=message):
        tube(initial)


@pytest.mark.parametrize(
    ("settings", "error", "message"),
    [
        ({"steper": "explicit"}, TypeError, "no setting 'steper'"),
        ({"stepper": "rk4"}, rs.InputError, "'explicit'"),
        ({"courant": np.nan}, rs.InputError, "Courant number is NaN"),
        ({"courant": 1, "change": 1}, rs.InputError, "only one of"),
        ({"boundaries": ["periodic"]}, rs.InputError, "2 are needed"),
        ({"boundaries": ["periodic", "outflow"]}, rs.InputError, "both or neither"),
        ({"threads": -1}, rs.InputError, "positive integer"),
        ({"cells": 10**15}, rs.InputError, "more memory"),
        ({"sources": [lambda: 0]}, TypeError, "a Source"),
        ({"tracers": [lambda x: "a"]}, TypeError, "str"),
    ],
)
def test_a_bad_setting_is_named(tube, settings, error, message):
    with pytest.raises(error, match=message):
        tube(**settings)


def test_an_exception_in_a_boundary_leaves_a_run_that_can_go_on(tube):
    limit = [0.05]

    def outside(time, inside):
        if time > limit[0]:
            raise KeyError("the table ends")
        return inside

    run, undisturbed = (
        tube(boundaries=(rs.Boundary.custom(end), "outflow"), mesh="fluid")
        for end in [outside, lambda time, inside: inside]
    )
    with pytest.raises(KeyError, match="the table ends"):
        run.run_until(0.1)
    assert 0 < run.time <= 0.05
    limit[0] = 1
    for each in [run, undisturbed]:
        each.run_until(0.1)
    np.testing.assert_array_equal(run.rho, undisturbed.rho)


def test_a_refused_update_changes_nothing(tube):
    run = tube()
    with pytest.raises(rs.InputError, match="density"):
        run.update(rho=np.linspace(1, -1, 100))
    assert (run.rho == 1).all()
    run.update(rho=2)
    assert run.balance()["mass"]["sources"] == pytest.approx(1)


def test_errors_of_files_and_runs_have_their_own_types(tube, tmp_path):
    (tmp_path / "junk").write_text("junk")
    for name in ["junk", "absent"]:
        with pytest.raises(rs.FileError, match=name):
            rs.Checkpoint.load(tmp_path / name)
    with pytest.raises(rs.SolverError, match="limit of 3 steps"):
        tube(max_steps=3).run_until(1)
    for end in [-1, np.nan]:
        with pytest.raises(rs.InputError, match="end time"):
            tube().run_until(end, progress=True)


def test_a_state_survives_pickling():
    state = rs.State(1, 2, 3, b=4)
    assert pickle.loads(pickle.dumps(state)) == state

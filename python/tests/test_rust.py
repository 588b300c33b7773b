from pathlib import Path

import relshock as rs
from relshock.cgs import PROTON_MASS, SECOND, YEAR

MEDIUM = (PROTON_MASS, 0, 1e-10 * PROTON_MASS)


def settings(medium=MEDIUM):
    return {"mesh": "fluid", "boundaries": ("cavity", rs.Boundary.medium(medium))}


def afterglow(medium=MEDIUM):
    shell = rs.Region.shell(1e53, 300, 100 * SECOND, 110 * SECOND)
    grid = rs.Grid.uniform(shell.start, shell.end, 200, "spherical")
    return rs.Simulation(grid, rs.TaubMathews(), shell, start_time=shell.end, **settings(medium))


def test_python_gives_the_bits_of_rust(rust, tmp_path):
    rust(YEAR, tmp_path / "rust.bin")
    for medium in [MEDIUM, lambda r: MEDIUM, rs.PowerLaw(MEDIUM, 1, 0)]:
        run = afterglow(medium)
        run.run_until(YEAR, progress=True)
        run.checkpoint().save(tmp_path / "python.bin")
        assert (tmp_path / "python.bin").read_bytes() == (tmp_path / "rust.bin").read_bytes()


def test_each_resumes_the_checkpoint_of_the_other(rust, tmp_path):
    run = afterglow()
    run.run_until(0.1 * YEAR)
    run.checkpoint().save(tmp_path / "python.bin")
    rust(YEAR, tmp_path / "rust.bin", tmp_path / "python.bin")
    resumed = rs.Simulation.resume(
        rs.Checkpoint.load(tmp_path / "rust.bin"), rs.TaubMathews(), **settings()
    )
    run.run_until(YEAR)
    for each in [run, resumed]:
        each.run_until(2 * YEAR)
    assert resumed.checkpoint() == run.checkpoint()


def test_the_files_of_every_version_open():
    paths = list((Path(__file__).parents[2] / "tests" / "data").glob("checkpoint-v*.bin"))
    assert len(paths) >= 7
    assert all(rs.Checkpoint.load(path).grid.cells >= 4 for path in paths)

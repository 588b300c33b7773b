//! The `serde` feature.

use std::fmt::Debug;

use relshock::problems::RiemannProblem;
use relshock::{Grid, MeshMotion, Primitive, Report, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{from_str, to_string};

use crate::common::*;

fn assert_returns<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) {
    assert_eq!(from_str::<T>(&to_string(&value).unwrap()).unwrap(), value);
}

#[test]
fn all_that_a_run_gives_comes_back_exactly() -> Result<()> {
    let builder = RiemannProblem::tube(5)?.builder(unit_grid(60)).mesh(MeshMotion::Fluid);
    let simulation = run(builder.build(), 0.2);
    assert_returns(unit_grid(10));
    assert_returns(simulation.grid().clone());
    assert_returns(simulation.states().collect::<Vec<_>>());
    assert_returns(simulation.fronts());
    assert_returns(simulation.report());
    assert_returns(simulation.balance());
    Ok(())
}

#[test]
fn the_stored_forms_are_those_of_the_manual() {
    assert_eq!(
        from_str::<Primitive>(r#"{"rho": 1, "u": 2, "p": 3}"#).unwrap(),
        Primitive::new(1.0, 2.0, 3.0)
    );
    let report: Report = from_str(r#"{"steps": 3, "limits": {"front": 2, "later": 1}}"#).unwrap();
    assert_eq!(report.steps, 3);
    assert_eq!(report.limits().filter(|(_, count)| *count > 0).collect::<Vec<_>>(), [("front", 2)]);
    let grid = |faces: &str, geometry: &str| {
        let text = format!(
            r#"{{"faces": {faces}, "widths": [1, 1, 1, 1], "geometry": "{geometry}", "uniform": true}}"#
        );
        from_str::<Grid>(&text).map_err(|error| error.to_string())
    };
    assert_eq!(grid("[0, 1, 2, 3, 4]", "Planar").ok(), Grid::uniform(0.0..4.0, 4).ok());
    for (faces, geometry, named) in [
        ("[0, 1, 2]", "Planar", "3 entries"),
        ("[0, 2, 1, 3, 4]", "Planar", "width"),
        ("[-1, 0, 1, 2, 3]", "Spherical", "inner radius"),
    ] {
        assert!(grid(faces, geometry).unwrap_err().contains(named));
    }
}

//! The errors of a user's parts, under every safeguard.

use super::*;

fn refusal<T>() -> Result<T> {
    Err(Error::invalid("the user's value", 7.0, "different"))
}

fn is_refusal(outcome: &Result<Report>) -> bool {
    matches!(outcome, Err(Error::InvalidValue { name: "the user's value", value: 7.0, .. }))
}

/// Refuses once `allowed` calls have been made.
fn spend(allowed: &mut usize) -> Result<()> {
    *allowed = allowed.checked_sub(1).map_or_else(refusal, Ok)?;
    Ok(())
}

struct Rationed(BandedLu, usize);

impl Preconditioner for Rationed {
    fn factor(&mut self, matrix: &Matrix) -> Result<()> {
        spend(&mut self.1).and_then(|()| self.0.factor(matrix))
    }

    fn solve(&mut self, rhs: &mut [f64]) {
        self.0.solve(rhs);
    }
}

/// Solves `x² + constant = 0` with a ration of residuals, Jacobians and factorisations.
fn solve(method: Method, constant: f64, mut allowed: [usize; 3]) -> Result<Report> {
    let [residuals, jacobians, factorisations] = &mut allowed;
    let mut rationed = system(
        |x, residual| spend(residuals).map(|()| residual[0] = x[0] * x[0] + constant),
        |x, matrix| spend(jacobians).and_then(|()| matrix.add(0, 0, 2.0 * x[0])),
    );
    let lu = Rationed(BandedLu::default(), *factorisations);
    tridiagonal(1, lu).method(method).solve(&mut rationed, &mut [3.0])
}

#[test]
fn an_error_at_any_call_reaches_the_user() {
    // Without a root, the solve goes through every safeguard.
    for (method, constant) in
        METHODS.into_iter().flat_map(|method| [(method, -2e12), (method, 1.0)])
    {
        for part in 0..3 {
            let rationed = |calls: usize| {
                let mut allowed = [usize::MAX; 3];
                allowed[part] = calls;
                solve(method, constant, allowed)
            };
            let enough = (0..).find(|&calls| !is_refusal(&rationed(calls))).unwrap();
            let (found, expected) = (rationed(enough), rationed(usize::MAX));
            assert_eq!(format!("{found:?}"), format!("{expected:?}"), "{method:?}, part {part}");
        }
    }
}

#[test]
fn the_edge_of_the_domain_is_reported_if_it_bars_the_way() {
    let mut fenced = system(
        |x, residual| {
            residual[0] = x[0] + 1.0;
            if x[0] >= 1.0 { Ok(()) } else { refusal() }
        },
        |_, matrix| matrix.add(0, 0, 1.0),
    );
    let mut x = [3.0];
    assert!(is_refusal(&banded(1).solve(&mut fenced, &mut x)) && x == [1.0]);
}

#[test]
fn a_jacobian_that_is_zero_or_not_finite_is_singular() {
    for slope in [0.0, f64::NAN, f64::INFINITY] {
        for lu in factorisations() {
            let mut x = [1.0; 2];
            let outcome = tridiagonal(2, lu).solve(&mut chain(0.0, move |x| (x, slope)), &mut x);
            assert!(matches!(outcome, Err(Error::Singular { row: 0, .. })) && x == [1.0; 2]);
        }
    }
}

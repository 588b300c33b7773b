//! How fast signals cross each cell.

use crate::eos::EquationOfState;
use crate::flux::Waves;
use crate::scalar::Packet;
use crate::state::Fluid;
use crate::terms::geometry::Shape;
use crate::terms::motion::Faces;
use crate::terms::viscosity::viscous_at;
use crate::tile::{At, Hot, Kernel, Row, Rows, Span};

/// The speeds of the two sound waves and of the gas.
#[derive(Clone, Default)]
pub(crate) struct Speeds {
    leftward: Row,
    gas: Row,
    rightward: Row,
}

/// Gives the [`Speeds`].
#[derive(Clone, Copy)]
pub(crate) struct SignalSpeeds<'a> {
    pub cells: &'a Rows,
    pub viscous: Option<&'a Row>,
}

impl<G: EquationOfState> Kernel for (&G, SignalSpeeds<'_>) {
    const SPAN: Span = Span::Wide;
    type Output = Speeds;

    #[inline(always)]
    fn apply<P: Packet>(self, at: At, speeds: &mut Speeds) {
        let (gas, SignalSpeeds { cells, viscous }) = self;
        let waves = Waves::new(&Fluid::new(gas, cells.state::<P>(at), viscous_at(viscous, at)));
        speeds.leftward.set(at, waves.velocity + waves.backward);
        speeds.gas.set(at, waves.velocity);
        speeds.rightward.set(at, waves.velocity + waves.forward);
    }
}

impl<G: EquationOfState> Hot for (&G, SignalSpeeds<'_>) {
    #[inline(always)]
    fn plain(self) -> Option<Self> {
        self.1.viscous.is_none().then_some((self.0, SignalSpeeds { viscous: None, ..self.1 }))
    }
}

/// The fastest signal relative to each cell, its own or one that a neighbour sends in, over the
/// cell's width. Times the step, it is the cell's Courant number.
#[derive(Clone, Copy)]
pub(crate) struct SignalRate<'a> {
    pub speeds: &'a Speeds,
    pub shape: Shape<'a>,
    pub motion: Option<&'a Faces>,
}

impl Kernel for SignalRate<'_> {
    const SPAN: Span = Span::Cells;
    type Output = Row;

    #[inline(always)]
    fn apply<P: Packet>(self, at: At, rate: &mut Row) {
        let Speeds { leftward, gas, rightward } = self.speeds;
        let [left, right] = match self.motion {
            Some(faces) => faces.around(at, gas.fixed(at)),
            None => [P::zero(); 2],
        };
        let from_left = rightward.fixed::<P>(at.left()).max(rightward.fixed(at)) - left.min(right);
        let from_right = left.max(right) - leftward.fixed::<P>(at.right()).min(leftward.fixed(at));
        rate.set(at, from_left.max(from_right) * self.shape.per_crossing(at));
    }
}

impl Hot for SignalRate<'_> {
    #[inline(always)]
    fn plain(self) -> Option<Self> {
        self.motion.is_none().then_some(Self { shape: self.shape.plain()?, motion: None, ..self })
    }
}

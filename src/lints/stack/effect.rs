//! Bounds on what code does to the stack, and the search for a fixed point of them.
//!
//! Counts are `f64` for the sake of its infinities, which stand for "no bound".

/// A change of height, over all paths.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub least: f64,
    pub most: f64,
}

impl Change {
    pub const NONE: Self = Self { least: 0.0, most: 0.0 };

    pub fn then(self, next: Self) -> Self {
        Self { least: self.least + next.least, most: self.most + next.most }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Effect {
    /// How many of the values that were there before it are certain to be taken.
    pub needs: f64,
    /// How many of them may be.
    pub reach: f64,
    /// `None` if it never comes back.
    pub change: Option<Change>,
}

impl Effect {
    pub const NEVER: Self = Self { needs: 0.0, reach: 0.0, change: None };
    pub const NOTHING: Self = Self { change: Some(Change::NONE), ..Self::NEVER };
    pub const ANY: Self = Self {
        needs: 0.0,
        reach: f64::INFINITY,
        change: Some(Change { least: f64::NEG_INFINITY, most: f64::INFINITY }),
    };

    pub fn of(pops: f64, pushes: f64) -> Self {
        let net = pushes - pops;
        Self { needs: pops, reach: pops, change: Some(Change { least: net, most: net }) }
    }
}

/// One sweep over the program, in which bounds can only grow.
pub(super) struct Sweep {
    changed: bool,
    /// A bound that still grows is given up, so that loops and recursions settle.
    widens: bool,
}

impl Sweep {
    const BEFORE_WIDENING: usize = 6;
    /// Enough to go down a chain of all the macros. A fixed number keeps the work linear.
    const MOST: usize = 64;

    /// `None` if the bounds have not settled in time.
    pub fn until_settled(mut work: impl FnMut(&mut Self)) -> Option<()> {
        let settles = |number| {
            let mut sweep = Self { changed: false, widens: number >= Self::BEFORE_WIDENING };
            work(&mut sweep);
            !sweep.changed
        };
        (0..Self::MOST).any(settles).then_some(())
    }

    pub fn raise(&mut self, bound: &mut f64, to: f64) {
        if to > *bound {
            *bound = if self.widens { f64::INFINITY } else { to };
            self.changed = true;
        }
    }

    /// `bound` is `None` where no path has come yet.
    pub fn reach(&mut self, bound: &mut Option<f64>, with: f64) {
        self.changed |= bound.is_none();
        self.raise(bound.get_or_insert(with), with);
    }

    pub fn include(&mut self, bounds: &mut Option<Change>, change: Change) {
        self.changed |= bounds.is_none();
        let Change { least, most } = bounds.get_or_insert(change);
        let mut loss = -*least;
        self.raise(&mut loss, -change.least);
        *least = -loss;
        self.raise(most, change.most);
    }
}

//! The plots and tables that a study makes of one drop, beside its metrics.

/// A picture or a table.
#[derive(Clone, Debug)]
pub struct Figure {
    /// The stem of its file's name.
    pub name: &'static str,
    /// What it holds.
    pub content: Content,
}

/// The content of a figure.
#[derive(Clone, Debug)]
pub enum Content {
    /// A value over a plane.
    Map(Map),
    /// Curves.
    Lines {
        /// What x and y are.
        axes: [&'static str; 2],
        /// Each one's label and points.
        lines: Vec<(&'static str, Vec<[f64; 2]>)>,
    },
    /// Symbols of mean power 1, as I and Q.
    Dots(Vec<[f64; 2]>),
    /// Complex numbers in two's complement.
    Coefficients {
        /// The word length of I and of Q.
        bits: u32,
        /// By antenna and subcarrier, the real and the imaginary part.
        by_antenna: Vec<Vec<[i64; 2]>>,
    },
}

/// A value over a rectangle around `centre`, in metres.
#[derive(Clone, Debug)]
pub struct Map {
    /// The value and its unit.
    pub label: &'static str,
    /// The rectangle's middle.
    pub centre: [f64; 2],
    /// Its width and depth.
    pub size: [f64; 2],
    /// By rising y, and then rising x.
    pub rows: Vec<Vec<f64>>,
    /// Where the transmitters stand.
    pub marks: Vec<[f64; 2]>,
}

impl Map {
    const SIDE: u32 = 120;

    pub(crate) fn new(
        label: &'static str,
        [centre, size]: [[f64; 2]; 2],
        marks: Vec<[f64; 2]>,
        value: impl Fn([f64; 2]) -> f64,
    ) -> Self {
        let along = |axis: usize| {
            (0..Self::SIDE).map(move |n| {
                centre[axis] + size[axis] * ((f64::from(n) + 0.5) / f64::from(Self::SIDE) - 0.5)
            })
        };
        let rows = along(1).map(|y| along(0).map(|x| value([x, y])).collect()).collect();
        Self { label, centre, size, rows, marks }
    }
}

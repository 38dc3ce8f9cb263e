//! A picture as a problem describes it: points and lines in its own coordinates, with no pixels or colours.

/// One panel of a map, graph or tour. Both axes get the same scale, and later layers lie on top.
#[derive(Debug, Clone, Default)]
pub struct Drawing {
    pub(crate) title: String,
    pub(crate) axes: bool,
    pub(crate) layers: Vec<Layer>,
}

#[derive(Debug, Clone)]
pub(crate) struct Layer {
    /// The legend entry; empty for none.
    pub legend: String,
    pub tone: Tone,
    pub shape: Shape,
}

type Point = (f64, f64);

#[derive(Debug, Clone)]
pub(crate) enum Shape {
    /// Each with a label, which may be empty.
    Points(Marker, Vec<(Point, String)>),
    Segments(Stroke, Vec<(Point, Point)>),
    Notes(Vec<(Point, String)>),
    /// Texts that stand beside the markers at their points.
    Labels(Vec<(Point, String)>),
}

/// The role that decides a layer's colour.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tone {
    /// Background: grey.
    Muted,
    /// The main content: blue.
    Primary,
    /// What to look at: red.
    Accent,
    /// The n-th colour of the palette.
    Series(usize),
}

/// The shape of a point.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Marker {
    /// A small disc, labelled beside it.
    Dot,
    /// A large disc, labelled inside it.
    Node,
    /// A square, labelled beside it.
    Square,
    /// A cross, labelled beside it.
    Cross,
}

/// The style of a line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stroke {
    /// A plain line.
    Solid,
    /// A dashed line.
    Dashed,
    /// A line with an arrowhead that shows its direction.
    Arrow,
}

impl Drawing {
    /// An empty panel whose coordinates mean something, so it has axes.
    pub fn map(title: impl Into<String>) -> Self {
        Self { title: title.into(), axes: true, layers: Vec::new() }
    }

    /// An empty panel whose coordinates are only a layout, so it has no axes.
    pub fn diagram(title: impl Into<String>) -> Self {
        Self { axes: false, ..Self::map(title) }
    }

    /// Adds labelled points. An empty `legend` or label is not shown.
    pub fn points(
        &mut self,
        legend: &str,
        tone: Tone,
        marker: Marker,
        points: impl IntoIterator<Item = (Point, String)>,
    ) {
        self.add(legend, tone, Shape::Points(marker, points.into_iter().collect()));
    }

    /// Adds line segments. In a small drawing, one that joins two points bends around any point in its way.
    pub fn segments(
        &mut self,
        legend: &str,
        tone: Tone,
        stroke: Stroke,
        segments: impl IntoIterator<Item = (Point, Point)>,
    ) {
        self.add(legend, tone, Shape::Segments(stroke, segments.into_iter().collect()));
    }

    /// Adds small texts, each centred on its point.
    pub fn notes(&mut self, tone: Tone, notes: impl IntoIterator<Item = (Point, String)>) {
        self.add("", tone, Shape::Notes(notes.into_iter().collect()));
    }

    /// Adds a further text beside each of some markers, on a side where there is room.
    pub(crate) fn labels(&mut self, legend: &str, labels: impl IntoIterator<Item = (Point, String)>) {
        self.add(legend, Tone::Muted, Shape::Labels(labels.into_iter().collect()));
    }

    fn add(&mut self, legend: &str, tone: Tone, shape: Shape) {
        self.layers.push(Layer { legend: legend.into(), tone, shape });
    }
}

//! Keeps the labels and links of a drawing clear of what is already on the page.

use std::f64::consts::TAU;

use super::scene::{Point, Rect};

/// How far the middle of a link may leave the straight line, in order of preference.
const BENDS: [f64; 7] = [0.0, 9.0, -9.0, 15.0, -15.0, 22.0, -22.0];
/// The number of straight pieces in a bent link.
const PIECES: usize = 16;
/// The gaps that are tried between a marker and its label.
const GAPS: [f64; 4] = [1.5, 5.0, 12.0, 20.0];
const DIRECTIONS: usize = 16;

/// What a label or a link should avoid.
#[derive(Default)]
pub struct Obstacles {
    /// The centre and radius of each marker.
    pub markers: Vec<(Point, f64)>,
    pub lines: Vec<Vec<Point>>,
    pub texts: Vec<Rect>,
}

/// Where a label goes.
pub struct Spot {
    pub area: Rect,
    /// A line that ties a distant label to its marker.
    pub leader: Option<[Point; 2]>,
}

impl Obstacles {
    /// The path of a segment. One that joins two markers bends if it would run through a third marker, or
    /// lie on an earlier link between the same two.
    pub fn route(&self, from: Point, to: Point) -> Vec<Point> {
        let is_marker = |end: Point| self.markers.iter().any(|&(at, _)| at == end);
        if from == to || !is_marker(from) || !is_marker(to) {
            return vec![from, to];
        }
        // No bend can avoid a marker that touches an end.
        let others = || {
            self.markers
                .iter()
                .filter(|&&(at, radius)| distance(at, from).min(distance(at, to)) > radius + 3.0)
        };
        let clashes = |path: &Vec<Point>| {
            let touched = others().filter(|&&(at, radius)| distance_to_path(at, path) < radius + 1.0);
            let twins = self.lines.iter().filter(|line| {
                let ends = (line[0], line[line.len() - 1]);
                (ends == (from, to) || ends == (to, from))
                    && distance(along(line, 0.5).0, along(path, 0.5).0) < 2.0
            });
            touched.count() + twins.count()
        };
        let paths = BENDS.iter().map(|&bend| bent(from, to, bend));
        paths.min_by_key(clashes).unwrap_or_default()
    }

    /// The place near the marker at `at`, inside `bounds`, where a label of this size covers the least.
    pub fn spot(&self, at: Point, (width, height): (f64, f64), bounds: Rect) -> Spot {
        let own = self.markers.iter().filter(|marker| marker.0 == at);
        let radius = own.map(|marker| marker.1).fold(0.0, f64::max);
        let candidate = |gap: f64, direction: usize| {
            // The first direction is up and to the right.
            let (down, right) = libm::sincos(TAU * (direction as f64 / DIRECTIONS as f64 - 0.125));
            let reach = |length: f64| (at.0 + right * length, at.1 + down * length);
            let (x, y) = reach(radius + gap);
            let half = |side: f64, size: f64| (side * 1.5).clamp(-1.0, 1.0) * size / 2.0;
            let area = Rect::around((x + half(right, width), y + half(down, height)), width, height);
            let leader = (gap > 8.0).then(|| [reach(radius), reach(radius + gap - 1.0)]);
            let spot = Spot { area, leader };
            (gap * 0.12 + self.penalty(&spot, at, bounds), spot)
        };
        let candidates =
            GAPS.iter().flat_map(|&gap| (0..DIRECTIONS).map(move |direction| candidate(gap, direction)));
        candidates.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are candidates").1
    }

    pub fn lines_through(&self, area: Rect) -> usize {
        self.lines.iter().filter(|line| line.windows(2).any(|ends| crosses(ends[0], ends[1], area))).count()
    }

    /// Covering a text or a marker is worst. A label or a leader that is near another marker misleads.
    fn penalty(&self, &Spot { area, leader }: &Spot, own: Point, bounds: Rect) -> f64 {
        let padded = Rect::around(area.centre(), area.right - area.left + 3.0, area.bottom - area.top + 2.0);
        let others = || self.markers.iter().filter(|marker| marker.0 != own);
        let covered = others().filter(|&&(at, radius)| distance_to_rect(at, padded) < radius).count()
            + self.texts.iter().filter(|text| text.overlaps(padded)).count();
        let nearer =
            others().filter(|marker| distance_to_rect(marker.0, area) < distance_to_rect(own, area) + 2.0);
        let passed = others()
            .filter(|&&(at, radius)| leader.is_some_and(|line| distance_to_path(at, &line) < radius + 5.0));
        let is_outside = area.left < bounds.left
            || area.right > bounds.right
            || area.top < bounds.top
            || area.bottom > bounds.bottom;
        10.0 * (covered + usize::from(is_outside)) as f64
            + 3.0 * self.lines_through(padded) as f64
            + 2.0 * (nearer.count() + 3 * passed.count()) as f64
    }
}

/// A parabola from `from` to `to`, whose middle lies `bend` points to the side. A short link bends less.
fn bent(from: Point, to: Point, bend: f64) -> Vec<Point> {
    if bend == 0.0 {
        return vec![from, to];
    }
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    let bend = bend / distance(from, to).max(50.0);
    let point = |piece: usize| {
        let share = piece as f64 / PIECES as f64;
        let aside = 4.0 * share * (1.0 - share) * bend;
        (from.0 + share * dx - aside * dy, from.1 + share * dy + aside * dx)
    };
    (0..PIECES).map(point).chain([to]).collect()
}

/// The point at `share` (below 1) of the way along a path of even pieces, and the unit direction there.
pub fn along(path: &[Point], share: f64) -> (Point, Point) {
    let position = share * (path.len() - 1) as f64;
    let (from, to) = (path[position as usize], path[position as usize + 1]);
    let (dx, dy, length) = (to.0 - from.0, to.1 - from.1, distance(from, to).max(1e-9));
    ((from.0 + position.fract() * dx, from.1 + position.fract() * dy), (dx / length, dy / length))
}

pub fn distance(a: Point, b: Point) -> f64 {
    ((a.0 - b.0) * (a.0 - b.0) + (a.1 - b.1) * (a.1 - b.1)).sqrt()
}

fn distance_to_rect(at: Point, area: Rect) -> f64 {
    distance(at, (at.0.max(area.left).min(area.right), at.1.max(area.top).min(area.bottom)))
}

fn distance_to_path(at: Point, path: &[Point]) -> f64 {
    let to_piece = |ends: &[Point]| {
        let (from, dx, dy) = (ends[0], ends[1].0 - ends[0].0, ends[1].1 - ends[0].1);
        let share = ((at.0 - from.0) * dx + (at.1 - from.1) * dy) / (dx * dx + dy * dy).max(1e-18);
        let share = share.clamp(0.0, 1.0);
        distance(at, (from.0 + share * dx, from.1 + share * dy))
    };
    path.windows(2).map(to_piece).fold(f64::INFINITY, f64::min)
}

/// A segment meets a rectangle if its bounding box does, and its line has corners on both sides.
fn crosses(from: Point, to: Point, area: Rect) -> bool {
    let (left, right, top, bottom) = (from.0.min(to.0), from.0.max(to.0), from.1.min(to.1), from.1.max(to.1));
    let is_left = |&(x, y): &Point| (to.0 - from.0) * (y - from.1) > (to.1 - from.1) * (x - from.0);
    area.overlaps(Rect { left, top, right, bottom })
        && (1..4).contains(&area.corners().into_iter().filter(is_left).count())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn in_a_row() -> Obstacles {
        Obstacles { markers: [0.0, 50.0, 100.0].map(|x| ((x, 0.0), 4.0)).into(), ..Obstacles::default() }
    }

    #[test]
    fn a_link_bends_only_to_clear_a_marker_or_its_twin() {
        let mut obstacles = in_a_row();
        assert!(distance_to_path((50.0, 0.0), &obstacles.route((0.0, 0.0), (100.0, 0.0))) > 8.0);
        assert_eq!(obstacles.route((-20.0, 0.0), (120.0, 0.0)).len(), 2, "this joins no markers");
        let straight = obstacles.route((0.0, 0.0), (50.0, 0.0));
        assert_eq!(straight, [(0.0, 0.0), (50.0, 0.0)]);
        obstacles.lines.push(straight);
        assert!(distance_to_path((25.0, 0.0), &obstacles.route((50.0, 0.0), (0.0, 0.0))) > 8.0);
    }

    #[test]
    fn a_label_takes_the_only_side_that_no_line_crosses() {
        let mut obstacles = in_a_row();
        let ends = [(40, 0), (40, -40), (0, -40), (-40, -40), (-40, 0), (40, 40), (0, 40)];
        obstacles.lines = ends.map(|(x, y)| vec![(50.0, 0.0), (50.0 + f64::from(x), f64::from(y))]).into();
        let spot = obstacles.spot((50.0, 0.0), (12.0, 8.0), Rect::around((50.0, 0.0), 200.0, 200.0));
        assert_eq!(obstacles.lines_through(spot.area), 0);
        assert!(spot.area.right < 50.0 && spot.area.top > 0.0 && spot.leader.is_none(), "{:?}", spot.area);
    }
}

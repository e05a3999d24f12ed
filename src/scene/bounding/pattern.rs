//! How much of an endless flat pattern a picture should hold.

use glam::DVec3;

use crate::scene::Shape;

impl Shape {
    /// The least of a range of widths in which the pattern shows a few repeats. The field along a
    /// line turns between rising and falling a few times in each, however thin the shapes are.
    pub fn pattern_width(&self) -> Option<f64> {
        const SAMPLES: u32 = 48;
        const TURNS: usize = 10;
        // At slopes that no lattice follows for long.
        const ANGLES: [f64; 2] = [0.17, 1.79];
        let turns = |width: f64, angle: f64| {
            let step = DVec3::new(angle.cos(), angle.sin(), 0.0) * width / f64::from(SAMPLES);
            let value = |index: u32| self.distance(step * (f64::from(index) - 24.4));
            let values: Vec<f64> = (0..SAMPLES).map(value).collect();
            let rises = values.windows(2).map(|pair| pair[1] - pair[0]);
            let clear = rises.filter(|rise| rise.abs() > 1e-9 * width);
            let signs: Vec<bool> = clear.map(|rise| rise > 0.0).collect();
            signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
        };
        let mut widths = (-8..18).map(|power| 2f64.powi(power));
        widths.find(|&width| ANGLES.iter().any(|&angle| turns(width, angle) >= TURNS))
    }
}

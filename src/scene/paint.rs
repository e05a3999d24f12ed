//! A paint: a colour and the properties of a material, each a formula of position.
//!
//! All code but the `material` built-in and `shaders/material.wesl` treats the channels alike, so
//! that a new one is declared only here and in those two.

use std::array::from_fn;

use crate::field::{Arithmetic, Expr, Interval, Point};

/// The colour's channels, in sRGB, and then those of [`Self::FINISH`]. Each may be left unset.
#[derive(Clone, Debug, Default)]
pub struct Paint([Option<Expr>; Paint::CHANNELS]);

impl Paint {
    /// The properties of a material beside its colour, each with its default. `Paint` in
    /// `material.wesl` has the same fields in the same order.
    pub const FINISH: [(&str, f64); 3] =
        [("roughness", 0.42), ("metallic", 0.0), ("emission", 0.0)];

    /// A warm clay.
    const DEFAULT_COLOR: [f64; Self::COLOR_CHANNELS] = [0.87, 0.80, 0.71];

    pub const COLOR_CHANNELS: usize = 3;
    pub const CHANNELS: usize = Self::COLOR_CHANNELS + Self::FINISH.len();
    pub const ROUGHNESS: usize = Self::COLOR_CHANNELS;
    pub const METALLIC: usize = Self::COLOR_CHANNELS + 1;
    pub const EMISSION: usize = Self::COLOR_CHANNELS + 2;

    /// What unset channels read as.
    pub const DEFAULT: [f64; Self::CHANNELS] = {
        let (mut values, mut index) = ([0.0; Self::CHANNELS], 0);
        while index < Self::CHANNELS {
            values[index] = match index.checked_sub(Self::COLOR_CHANNELS) {
                None => Self::DEFAULT_COLOR[index],
                Some(property) => Self::FINISH[property].1,
            };
            index += 1;
        }
        values
    };

    pub fn color(color: [Expr; Self::COLOR_CHANNELS]) -> Self {
        Self(from_fn(|index| color.get(index).cloned()))
    }

    pub fn finish(roughness: Option<Expr>, metallic: Option<Expr>, emission: Option<Expr>) -> Self {
        Self([None, None, None, roughness, metallic, emission])
    }

    /// This paint, with `under` in the channels that it leaves unset.
    pub fn over(&self, under: &Self) -> Self {
        Self(from_fn(|index| {
            self.0[index].clone().or_else(|| under.0[index].clone())
        }))
    }

    pub fn channels(&self) -> [Expr; Self::CHANNELS] {
        from_fn(|index| self.channel(index))
    }

    /// The channels, if they are the same everywhere.
    pub fn as_constant(&self) -> Option<[f64; Self::CHANNELS]> {
        let mut values = Self::DEFAULT;
        for (value, channel) in values.iter_mut().zip(&self.0) {
            if let Some(channel) = channel {
                *value = channel.as_constant()?;
            }
        }
        Some(values)
    }

    /// Holds every value that a channel takes.
    pub fn range(&self, channel: usize) -> Interval {
        (self.0[channel].as_ref()).map_or(Interval::number(Self::DEFAULT[channel]), Expr::range)
    }

    /// The paint with the result of `point` in place of the position.
    pub fn at(&self, point: impl FnOnce() -> Point) -> Self {
        if self.as_constant().is_some() {
            return self.clone();
        }
        let replacements: Vec<_> = Expr::position().into_iter().zip(point()).collect();
        let moved = Expr::substitute(&self.channels(), &replacements);
        Self(from_fn(|index| {
            self.0[index].as_ref().map(|_| moved[index].clone())
        }))
    }

    /// This paint where `amount` is 0, and `other` where it is 1.
    pub fn mix(&self, other: &Self, amount: &Expr) -> Self {
        Self(from_fn(|index| match (&self.0[index], &other.0[index]) {
            (None, None) => None,
            (Some(a), Some(b)) if a.id() == b.id() => Some(a.clone()),
            _ => Some(self.channel(index).mix(other.channel(index), amount)),
        }))
    }

    fn channel(&self, index: usize) -> Expr {
        self.0[index]
            .clone()
            .unwrap_or_else(|| Self::DEFAULT[index].into())
    }

    /// The size of its formulas, which counts against a script's limits.
    pub(crate) fn operations(&self) -> u64 {
        match self.as_constant() {
            Some(_) => 1,
            None => Expr::nodes(&self.channels()).len() as u64,
        }
    }

    pub(crate) fn is_unset(&self) -> bool {
        self.0.iter().all(Option::is_none)
    }
}

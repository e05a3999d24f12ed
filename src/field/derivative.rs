//! Symbolic derivatives, by forward-mode differentiation of the graph.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Arithmetic, Binary, Expr, Formula, Op, Point, Tape, Ternary, Unary};

impl Expr {
    /// The derivative of each root by `variable`, which is an axis or a free variable. Steps count
    /// as flat.
    pub fn derivatives(roots: &[Self], variable: &Self) -> Vec<Self> {
        push_forward(roots, [(variable.id(), 1.0.into())].into_iter().collect())
    }

    /// The directional derivative. It scales with the length of `direction`.
    pub fn derivative_along(&self, direction: &Point) -> Self {
        let slopes = Self::position()
            .iter()
            .map(Self::id)
            .zip(direction.iter().cloned())
            .collect();
        push_forward(std::slice::from_ref(self), slopes).remove(0)
    }

    pub fn gradient(&self) -> Point {
        Self::position().map(|axis| Self::derivatives(std::slice::from_ref(self), &axis).remove(0))
    }

    /// A formula for the gradient and then the value. Each node's derivatives are worked out beside
    /// it, so that a long formula needs few registers at a time.
    pub fn slope_formula(&self) -> Formula {
        let nodes = Vec::from_iter(Self::nodes(std::slice::from_ref(self)).into_iter().cloned());
        let [x, y, z] = Self::position().map(|axis| Self::derivatives(&nodes, &axis));
        let of_node = |index: usize| [&x, &y, &z, &nodes].map(|all| all[index].clone());
        let outputs = of_node(nodes.len() - 1);
        let needed = FxHashSet::from_iter(Self::nodes(&outputs).into_iter().map(Self::id));
        let order = (0..nodes.len()).flat_map(of_node);
        Formula::in_order(order.filter(|it| needed.contains(&it.id())), &outputs)
    }
}

/// The slopes of `roots`, given those of some leaves. Other leaves are constant.
fn push_forward(roots: &[Expr], mut slopes: FxHashMap<usize, Expr>) -> Vec<Expr> {
    let zero = Expr::from(0.0);
    let mut loops: FxHashMap<usize, Vec<Expr>> = FxHashMap::default();
    for node in Expr::nodes(roots) {
        let operands = node.operands();
        if let (Op::Result(index), [whole]) = (node.op(), operands)
            && let Some(results) = loops.get(&whole.id())
        {
            slopes.insert(node.id(), results[*index as usize].clone());
        }
        if !operands
            .iter()
            .any(|operand| slopes.contains_key(&operand.id()))
        {
            continue;
        }
        let inner: Vec<Expr> = operands
            .iter()
            .map(|operand| slopes.get(&operand.id()).unwrap_or(&zero).clone())
            .collect();
        let slope = match node.op() {
            Op::Unary(op) => unary_factor(*op, &operands[0], node) * &inner[0],
            Op::Binary(op) => binary(*op, operands, &inner, node),
            Op::Ternary(op) => ternary(*op, operands, &inner),
            Op::Outline(outline, 2) => {
                let along = |axis: u8| {
                    Expr::outline(outline, axis, &operands[0], &operands[1])
                        * &inner[usize::from(axis)]
                };
                along(0) + along(1)
            }
            Op::Loop(body, count) => {
                loops.insert(node.id(), looped(body, *count, operands, &inner));
                continue;
            }
            _ => continue,
        };
        if slope.as_literal() != Some(0.0) {
            slopes.insert(node.id(), slope);
        }
    }
    roots
        .iter()
        .map(|root| slopes.get(&root.id()).unwrap_or(&zero).clone())
        .collect()
}

/// The derivative of `op` at `a`, where `value` is its result.
fn unary_factor(op: Unary, a: &Expr, value: &Expr) -> Expr {
    // The lower limit keeps the slope finite where a length is zero, so that multiplying it by zero
    // gives zero and not NaN.
    let inverse_root = |root: &Expr| 1.0 / root.max(1e-18);
    match op {
        Unary::Neg => (-1.0).into(),
        Unary::Abs => a.select(-1.0, 1.0),
        Unary::Square => a * 2.0,
        Unary::Sqrt => inverse_root(value) * 0.5,
        Unary::Exp => value.clone(),
        Unary::Log => 1.0 / a.max(super::ops::TINY),
        Unary::Sin => a.cos(),
        Unary::Cos => -a.sin(),
        Unary::Tan => value.square() + 1.0,
        Unary::Asin => inverse_root(&(1.0 - a.square()).sqrt()),
        Unary::Acos => -inverse_root(&(1.0 - a.square()).sqrt()),
        Unary::Atan => 1.0 / (a.square() + 1.0),
        Unary::Sinh => a.cosh(),
        Unary::Cosh => a.sinh(),
        Unary::Tanh => 1.0 - value.square(),
        Unary::Floor | Unary::Sign => 0.0.into(),
        Unary::Open | Unary::Closed => 1.0.into(),
    }
}

/// The slope of `value`, which is `op` of `operands`, from the slopes of those.
fn binary(op: Binary, operands: &[Expr], slopes: &[Expr], value: &Expr) -> Expr {
    let (a, b, da, db) = (&operands[0], &operands[1], &slopes[0], &slopes[1]);
    match op {
        Binary::Add => da + db,
        Binary::Sub => da - db,
        Binary::Mul => da * b + a * db,
        Binary::Div => (da - value * db) / b,
        // On a tie `min` follows its first operand and `max` its second, so that the two halves of
        // `max(d, 0)` and `min(d, 0)` never both vanish on a surface.
        Binary::Min => (b - a).select(db, da),
        Binary::Max => (b - a).select(da, db),
        Binary::Pow => b * a.pow(b - 1.0) * da + value * a.log() * db,
        Binary::Mod => da - (a / b).floor() * db,
        Binary::Atan2 => (b * da - a * db) / (a.square() + b.square()),
    }
}

fn ternary(op: Ternary, operands: &[Expr], slopes: &[Expr]) -> Expr {
    let (a, b, c) = (&operands[0], &operands[1], &operands[2]);
    match op {
        Ternary::Select => a.select(&slopes[1], &slopes[2]),
        Ternary::SmoothMin => {
            let radius = c.max(1e-18);
            let gap = ((a - b) / radius).clamp(-1.0, 1.0);
            slopes[0].mix(&slopes[1], &gap * 0.5 + 0.5) - (1.0 - gap.square()) * 0.25 * &slopes[2]
        }
        Ternary::Noise => super::vector::sum((0..3).map(|axis| {
            Expr::ternary(Ternary::NoiseSlope(axis), a, b, c) * &slopes[usize::from(axis)]
        })),
        // Noise has one scale, so a fixed central difference is accurate to about 1e-4.
        Ternary::NoiseSlope(_) | Ternary::Worley => super::vector::sum((0..3).map(|axis| {
            const STEP: f64 = 1.0 / 256.0;
            let moved = |by: f64| {
                let mut point = [a.clone(), b.clone(), c.clone()];
                point[axis] = &point[axis] + by;
                Expr::ternary(op, &point[0], &point[1], &point[2])
            };
            (moved(STEP) - moved(-STEP)) * (0.5 / STEP) * &slopes[axis]
        })),
    }
}

/// The slopes of a loop's results: a loop that carries each slope beside its value.
fn looped(body: &Tape, count: u32, inputs: &[Expr], input_slopes: &[Expr]) -> Vec<Expr> {
    let width = body.outputs().len();
    let fresh = |count: usize| (0..count).map(|_| Expr::variable()).collect::<Vec<_>>();
    let (values, carried_slopes) = (fresh(inputs.len()), fresh(width));
    let next = body.values(&values, |_| unreachable!("a loop's numbers are inputs"));
    let seeds = carried_slopes.iter().chain(&input_slopes[width..]);
    let seeds = values
        .iter()
        .zip(seeds)
        .filter(|(_, slope)| slope.as_literal() != Some(0.0));
    let next_slopes = push_forward(
        &next,
        seeds
            .map(|(value, slope)| (value.id(), slope.clone()))
            .collect(),
    );
    let fixed: Vec<_> = values
        .iter()
        .cloned()
        .zip(inputs.iter().cloned())
        .skip(width)
        .collect();
    let next = Expr::substitute(&[next, next_slopes].concat(), &fixed);
    let start = [&inputs[..width], &input_slopes[..width]].concat();
    Expr::looped(
        count,
        start,
        [&values[..width], &carried_slopes].concat(),
        &next,
    )
    .split_off(width)
}

//! The type of all values, and the data that they point to.

use std::rc::Rc;

use super::numeral::Numeral;
use super::whole::ROUNDING;
use crate::diagnostic::limits;
use crate::eval::budget::{Budget, MemoryLease, cost};
use crate::eval::error::{Result, fail};
use crate::field::{Condition, Expr};
use crate::host::stack::deep;
use crate::scene::Shape;

#[derive(Clone, Default)]
pub enum Value {
    /// Marks a variable that has not been assigned. Scripts never see it.
    #[default]
    Unset,
    Nothing,
    Number(f64),
    Bool(bool),
    /// From the first number up to, but without, the second.
    Range(f64, f64),
    Builtin(BuiltinId),
    Text(Rc<Text>),
    /// Two to four numbers or formulas.
    Vector(Rc<[Value]>),
    List(Rc<List>),
    Function(Rc<Closure>),
    Derivative(Rc<Derivative>),
    Shape(Shape),
    /// An index into the run's objects.
    Object(usize),
    /// A number that depends on position.
    Formula(Expr),
    /// A boolean that depends on position.
    Condition(Condition),
}

pub struct Text {
    pub text: String,
    lease: MemoryLease,
}

pub struct List {
    pub items: Vec<Value>,
    /// Counts the items of inner lists too, so it bounds the work of printing or flattening.
    total: usize,
    lease: MemoryLease,
}

/// A script's function, with the values that it captured.
pub struct Closure {
    /// An index into the program's functions.
    pub function: usize,
    pub captured: Vec<Value>,
    _lease: MemoryLease,
}

/// The function that `derivative` or `gradient` gives. The work is done at each call of it.
pub struct Derivative {
    pub function: Value,
    /// The index of the argument that varies. For a gradient it is `None`, and all vary.
    pub by: Option<usize>,
    /// How many derivatives are nested here, this one included.
    order: usize,
    _lease: MemoryLease,
}

/// A built-in function, by its place in the table of built-ins. A value holds this and not the
/// function itself, so that values need not know how functions are called.
#[derive(Clone, Copy)]
pub struct BuiltinId {
    pub group: u32,
    pub index: u32,
}

/// The memory that a stored value is charged: its own size, and a vector that it may point to.
pub const BYTES_PER_VALUE: usize = 128;

impl Value {
    pub fn text(text: String, budget: &mut Budget) -> Result<Self> {
        limits::STRING_SIZE.check(text.len())?;
        budget.spend(2 * cost::ALLOCATION + text.len() / cost::BYTES_PER_STEP)?;
        let lease = budget.lease(text.len())?;
        Ok(Self::Text(Rc::new(Text { text, lease })))
    }

    pub fn list(items: Vec<Value>, budget: &mut Budget) -> Result<Self> {
        let inner = |item: &Value| match item {
            Self::List(list) => list.total,
            _ => 0,
        };
        let total = items.len() + items.iter().map(inner).sum::<usize>();
        limits::LIST_SIZE.check(total)?;
        budget.spend(2 * cost::ALLOCATION + 2 * items.len())?;
        let lease = budget.lease(items.len() * BYTES_PER_VALUE)?;
        Ok(Self::List(Rc::new(List {
            items,
            total,
            lease,
        })))
    }

    pub fn closure(function: usize, captured: Vec<Value>, budget: &mut Budget) -> Result<Self> {
        budget.spend(2 * cost::ALLOCATION + 2 * captured.len())?;
        let _lease = budget.lease((2 + captured.len()) * BYTES_PER_VALUE)?;
        Ok(Self::Function(Rc::new(Closure {
            function,
            captured,
            _lease,
        })))
    }

    /// Refuses infinity and NaN, since every number that a script holds is finite.
    pub fn number(number: f64) -> Result<Self> {
        match number.is_finite() {
            true => Ok(Self::Number(number)),
            false => fail(
                "the result is too large",
                "the largest number is about 1e308",
            ),
        }
    }

    /// A vector of plain numbers.
    pub fn numbers(components: &[f64]) -> Self {
        Self::Vector(components.iter().copied().map(Self::Number).collect())
    }

    /// A plain number if the expression turns out not to depend on position.
    pub fn formula(expr: Expr) -> Result<Self> {
        match expr.as_constant() {
            Some(number) => Self::number(number),
            None => Ok(Self::Formula(expr)),
        }
    }

    pub fn is_scalar(&self) -> bool {
        matches!(self, Self::Number(_) | Self::Formula(_))
    }

    pub fn is_function(&self) -> bool {
        matches!(
            self,
            Self::Function(_) | Self::Builtin(_) | Self::Derivative(_)
        )
    }

    pub fn as_number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            _ => None,
        }
    }

    /// A number or a formula as a graph. Numbers enter as data and not as constants, so that
    /// changing one compiles no new shader.
    pub fn as_expr(&self) -> Option<Expr> {
        match self {
            Self::Number(number) => Some(Expr::number(*number)),
            Self::Formula(expr) => Some(expr.clone()),
            _ => None,
        }
    }

    pub fn as_condition(&self) -> Option<Condition> {
        match self {
            Self::Bool(truth) => Some(Condition::constant(*truth)),
            Self::Condition(condition) => Some(condition.clone()),
            _ => None,
        }
    }

    /// How many items a list, a range or a vector has.
    pub fn count(&self) -> Option<f64> {
        match self {
            Self::List(list) => Some(list.items.len() as f64),
            Self::Vector(components) => Some(components.len() as f64),
            Self::Range(start, end) => Some((end - start - ROUNDING).ceil().clamp(0.0, f64::MAX)),
            _ => None,
        }
    }

    /// The item of a list, a range or a vector at a whole index.
    #[inline]
    pub fn item(&self, index: f64) -> Option<Value> {
        match self {
            Self::Range(start, end) => {
                (index < end - start - ROUNDING).then_some(Self::Number(start + index))
            }
            Self::List(list) => list.items.get(index as usize).cloned(),
            Self::Vector(components) => components.get(index as usize).cloned(),
            _ => None,
        }
    }

    /// Visits this value, or all that a list holds at any depth.
    pub fn flatten(&self, visit: &mut impl FnMut(&Value) -> Result<()>) -> Result<()> {
        match self {
            Self::List(list) => deep(|| list.items.iter().try_for_each(|item| item.flatten(visit))),
            other => visit(other),
        }
    }

    /// How many values [`Self::flatten`] may visit.
    pub fn total(&self) -> usize {
        match self {
            Self::List(list) => list.total,
            _ => 1,
        }
    }

    /// Its type with an article, for messages.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Unset | Self::Nothing => "nothing",
            Self::Number(_) => "a number",
            Self::Bool(_) => "a boolean",
            Self::Range(..) => "a range",
            Self::Text(_) => "a string",
            Self::Vector(parts) if parts.iter().any(|part| part.as_number().is_none()) => {
                "a vector that depends on position"
            }
            Self::Vector(parts) => match parts.len() {
                2 => "a vector of 2",
                3 => "a vector of 3",
                _ => "a vector of 4",
            },
            Self::List(_) => "a list",
            Self::Builtin(_) | Self::Function(_) | Self::Derivative(_) => "a function",
            Self::Shape(_) => "a shape",
            Self::Object(_) => "an object",
            Self::Formula(_) => "a formula of position",
            Self::Condition(_) => "a condition on position",
        }
    }

    /// Appends the value as `print` shows it.
    pub fn write(&self, out: &mut String, budget: &mut Budget) -> Result<()> {
        budget.spend(cost::TEXT)?;
        let mut sequence = |open, items: &[Value], close| -> Result<()> {
            out.push(open);
            for (index, item) in items.iter().enumerate() {
                out.push_str(if index > 0 { ", " } else { "" });
                let is_text = matches!(item, Self::Text(_));
                out.extend(is_text.then_some('"'));
                deep(|| item.write(out, budget))?;
                out.extend(is_text.then_some('"'));
            }
            out.push(close);
            Ok(())
        };
        match self {
            Self::Vector(components) => sequence('(', components, ')')?,
            Self::List(list) => sequence('[', &list.items, ']')?,
            Self::Text(text) => out.push_str(&text.text),
            Self::Number(number) => *out += &Numeral(*number).to_string(),
            Self::Bool(truth) => *out += &truth.to_string(),
            Self::Range(start, end) => *out += &format!("{}..{}", Numeral(*start), Numeral(*end)),
            Self::Unset | Self::Nothing => out.push_str("nothing"),
            Self::Builtin(_) | Self::Function(_) | Self::Derivative(_) => {
                out.push_str("<function>")
            }
            Self::Shape(_) => out.push_str("<shape>"),
            Self::Object(_) => out.push_str("<object>"),
            Self::Formula(_) => out.push_str("<formula>"),
            Self::Condition(_) => out.push_str("<condition>"),
        }
        limits::STRING_SIZE.check(out.len())
    }
}

impl List {
    /// Grows `left` in place if nothing else holds it.
    pub fn join(mut left: Rc<Self>, right: &Self, budget: &mut Budget) -> Result<Value> {
        limits::LIST_SIZE.check(left.total + right.total)?;
        let Some(list) = Rc::get_mut(&mut left) else {
            return Value::list([&left.items[..], &right.items].concat(), budget);
        };
        budget.spend(2 * right.items.len())?;
        list.lease.grow(right.items.len() * BYTES_PER_VALUE)?;
        list.items.extend_from_slice(&right.items);
        list.total += right.total;
        Ok(Value::List(left))
    }
}

impl Text {
    /// Grows `left` in place if nothing else holds it.
    pub fn join(mut left: Rc<Self>, right: &str, budget: &mut Budget) -> Result<Value> {
        limits::STRING_SIZE.check(left.text.len() + right.len())?;
        let Some(text) = Rc::get_mut(&mut left) else {
            return Value::text([&left.text, right].concat(), budget);
        };
        budget.spend(right.len() / cost::BYTES_PER_STEP)?;
        text.lease.grow(right.len())?;
        text.text.push_str(right);
        Ok(Value::Text(left))
    }
}

impl Derivative {
    pub fn of(function: Value, by: Option<usize>, budget: &mut Budget) -> Result<Value> {
        let order = match &function {
            Value::Derivative(inner) => inner.order + 1,
            _ => 1,
        };
        limits::NESTING.check(order)?;
        Ok(Value::Derivative(Rc::new(Self {
            function,
            by,
            order,
            _lease: budget.lease(BYTES_PER_VALUE)?,
        })))
    }

    /// The function that is left when all derivatives are taken off.
    pub fn root(mut function: &Value) -> &Value {
        while let Value::Derivative(derivative) = function {
            function = &derivative.function;
        }
        function
    }
}

// Lists and closures can nest deeply enough that dropping them would overflow the stack.
impl Drop for List {
    fn drop(&mut self) {
        deep(|| self.items.clear());
    }
}

impl Drop for Closure {
    fn drop(&mut self) {
        deep(|| self.captured.clear());
    }
}

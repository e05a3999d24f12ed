//! Walks a tape, and writes a statement for each value that is used twice or lies too deep.

use std::collections::BTreeSet;
use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Code, Variation};
use super::operations::{binary, interval_binary, interval_unary, length, outline, ternary, unary};
use crate::field::{Binary, Instr, Outline, Register, Tape, Ternary, Unary};

/// Values used once are written in place down to this depth. naga's parser recurses, so a deep
/// expression would overflow its stack.
const MAX_DEPTH: u8 = 4;

/// For a reader, an expression goes on until it is this many characters long instead.
const READABLE_WIDTH: usize = 44;

/// A tape of more instructions than this is cut into blocks, each of so many variables.
const LONG_TAPE: usize = 500;
const BLOCK_VARIABLES: usize = 24;

/// Where a tape's data comes from.
pub trait Data {
    fn number(&self, slot: u32) -> String;
    /// The statement that a number's text needs before it, if there is one. It is written once and
    /// as late as can be, or all of a long formula's numbers would hold registers throughout.
    fn source(&self, _slot: u32) -> Option<String> {
        None
    }
    /// Whether the shader gets a dialect, and so can call `end_block`.
    fn has_dialect(&self) -> bool {
        false
    }
    /// Whether a number differs in each turn of the loop that uses it. Its text then reads `turn`.
    fn is_turning(&self, _slot: u32) -> bool {
        false
    }
    /// The first quad of an outline, and the side of its grid, as `f32`s.
    fn outline(&self, outline: &Outline) -> [String; 2];
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// Inputs and outputs are `f32`s.
    Numbers,
    /// The same, written for people: with fewer variables, and with `length` where that fits.
    Readable,
    /// Inputs and outputs are `vec2f`s.
    Intervals,
}

pub struct Body {
    /// Whole lines, indented.
    pub statements: String,
    /// An expression for each of the tape's outputs.
    pub outputs: Vec<String>,
}

/// `inputs` has an expression for each of the tape's inputs.
pub fn body(tape: &Tape, inputs: &[&str], mode: Mode, data: &dyn Data) -> Body {
    let mut emitter = Emitter {
        statements: String::new(),
        data,
        mode,
        variables: 0,
        indent: 1,
        sources: FxHashSet::default(),
        block_end: match data.has_dialect() && tape.instrs().len() > LONG_TAPE {
            true => BLOCK_VARIABLES,
            false => usize::MAX,
        },
    };
    let is_interval = mode == Mode::Intervals;
    let input = |&text: &&str| Code::variable(text.to_owned(), is_interval);
    let outputs = emitter.tape(tape, &Vec::from_iter(inputs.iter().map(input)));
    Body {
        statements: emitter.statements,
        outputs: outputs.iter().map(|it| it.widened(is_interval)).collect(),
    }
}

struct Emitter<'a> {
    statements: String,
    data: &'a dyn Data,
    mode: Mode,
    /// How many have been declared.
    variables: usize,
    indent: usize,
    /// Those of [`Data::source`] that have been written.
    sources: FxHashSet<String>,
    /// The count of variables at which the present block ends.
    block_end: usize,
}

/// One tape that is being written: a function's, or a loop's body.
struct Scope<'a> {
    tape: &'a Tape,
    inputs: &'a [Code],
    lengths: Lengths,
    /// For each register: how often it is read, whether it depends on a turning number, and its
    /// code.
    uses: Vec<u32>,
    is_turning: Vec<bool>,
    codes: Vec<Code>,
    /// The variable that holds the result of each call that gives a vector.
    vectors: FxHashMap<String, String>,
}

impl Scope<'_> {
    /// The turning registers that `roots` need, in order.
    fn turning_registers(&self, roots: &[Register]) -> BTreeSet<usize> {
        let (mut needed, mut pending) = (BTreeSet::new(), roots.to_vec());
        while let Some(register) = pending.pop().map(|it| it as usize) {
            if self.is_turning[register] && needed.insert(register) {
                pending.extend(self.tape.instrs()[register].operands());
            }
        }
        needed
    }
}

impl Emitter<'_> {
    /// Gives the tape's outputs.
    fn tape(&mut self, tape: &Tape, inputs: &[Code]) -> Vec<Code> {
        let (instrs, uses) = (tape.instrs(), count_uses(tape));
        let mut scope = Scope {
            tape,
            inputs,
            lengths: Lengths::new(tape, &uses, self.mode == Mode::Readable),
            uses,
            is_turning: vec![false; instrs.len()],
            codes: vec![Code::atom(String::new()); instrs.len()],
            vectors: FxHashMap::default(),
        };
        for (register, instr) in instrs.iter().enumerate() {
            scope.is_turning[register] = match instr {
                Instr::Number(slot) => self.data.is_turning(*slot),
                Instr::Loop(_) => false,
                _ => instr
                    .operands()
                    .iter()
                    .any(|&it| scope.is_turning[it as usize]),
            };
            // What depends on a turning number is written inside its loop.
            if !scope.is_turning[register] {
                self.instruction(&mut scope, register);
            }
            if self.variables >= self.block_end && self.indent == 1 {
                self.block_end = self.variables + BLOCK_VARIABLES;
                self.line("work = end_block(work);");
            }
        }
        let outputs = tape.outputs().iter();
        outputs
            .map(|&it| scope.codes[it as usize].clone())
            .collect()
    }

    fn instruction(&mut self, scope: &mut Scope, register: usize) {
        let instr = &scope.tape.instrs()[register];
        scope.codes[register] = match instr {
            Instr::Input(place) => scope.inputs[*place as usize].clone(),
            Instr::Literal(bits) => Code::number(f64::from_bits(*bits)),
            Instr::Number(slot) if scope.is_turning[register] => {
                let variation = Variation::Constant;
                Code {
                    variation,
                    ..self.declare("let", &self.data.number(*slot), false)
                }
            }
            Instr::Number(slot) => {
                if let Some(source) = self.data.source(*slot)
                    && self.sources.insert(source.clone())
                {
                    self.line(&source);
                }
                Code::atom(self.data.number(*slot))
            }
            // A loop has no value itself. Its results fill the registers after its own.
            Instr::Loop(parts) => {
                let results = self.repeat(scope, &parts.0, parts.1, &parts.2);
                return scope.codes[register + 1..][..results.len()].clone_from_slice(&results);
            }
            Instr::Result => return,
            _ if scope.lengths.absorbed.contains(&register) => return,
            _ => {
                let components = scope.lengths.components.get(&register);
                let registers = components.map_or_else(|| instr.operands(), |it| it[..].into());
                let operands =
                    Vec::from_iter(registers.iter().map(|&it| &scope.codes[it as usize]));
                let is_interval = operands.iter().any(|operand| operand.is_interval);
                let operation = match components {
                    Some(_) => length(&operands),
                    None => self.operation(instr, &operands, is_interval),
                };
                if let Some(index) = operation.component {
                    return scope.codes[register] = self.component(scope, operation.text, index);
                }
                let code = Code {
                    is_interval,
                    depth: 1 + operands.iter().map(|it| it.depth).max().unwrap_or(0),
                    ..operation
                };
                let is_output = scope.tape.outputs().contains(&(register as Register));
                let variation = variation(instr, &operands);
                let code = match scope.uses[register] > 1 || self.is_too_large(&code, is_output) {
                    true => self.declare("let", &code.text, is_interval),
                    false => code,
                };
                Code { variation, ..code }
            }
        };
    }

    fn operation(&self, instr: &Instr, operands: &[&Code], is_interval: bool) -> Code {
        match instr {
            Instr::Unary(op, _) if is_interval => interval_unary(*op, operands[0]),
            Instr::Unary(op, _) => unary(*op, operands[0]),
            Instr::Binary(op, ..) if is_interval => interval_binary(*op, operands[0], operands[1]),
            Instr::Binary(op, ..) => binary(*op, operands[0], operands[1]),
            Instr::Ternary(op, _) => ternary(*op, operands, is_interval),
            Instr::Outline(parts, ..) => {
                outline(parts.1, operands, is_interval, self.data.outline(&parts.0))
            }
            _ => unreachable!("the other instructions compute nothing"),
        }
    }

    /// Makes the call once for all its components. Drivers do not merge calls that hold a loop.
    fn component(&mut self, scope: &mut Scope, call: String, index: u8) -> Code {
        let declare = |call: &String| self.declare("let", call, false).text;
        let vector = scope.vectors.entry(call).or_insert_with_key(declare);
        Code::variable(
            format!("{vector}.{}", ["x", "y", "z"][usize::from(index)]),
            false,
        )
    }

    fn is_too_large(&self, code: &Code, is_output: bool) -> bool {
        match self.mode {
            Mode::Readable => code.text.len() > READABLE_WIDTH && !is_output,
            Mode::Numbers | Mode::Intervals => code.depth >= MAX_DEPTH,
        }
    }

    /// Writes a loop, and gives the variables that hold its state. `arguments` are the state's
    /// first values, and then the values that do not depend on the state.
    fn repeat(
        &mut self,
        scope: &mut Scope,
        body: &Tape,
        count: u32,
        arguments: &[Register],
    ) -> Vec<Code> {
        let turning = scope.turning_registers(arguments);
        let is_interval = arguments
            .iter()
            .any(|&it| scope.codes[it as usize].is_interval)
            || (!turning.is_empty() && self.mode == Mode::Intervals);
        let width = body.outputs().len();
        let mut inputs = Vec::with_capacity(arguments.len());
        for (place, &argument) in arguments.iter().enumerate() {
            let code = &scope.codes[argument as usize];
            inputs.push(match place < width {
                true => self.declare("var", &code.widened(is_interval), is_interval),
                false if scope.is_turning[argument as usize] => code.clone(),
                false => self.declare("let", &code.text, code.is_interval),
            });
        }
        self.line(&format!("work += {count}u;"));
        self.line(&format!("for (var turn = 0u; turn < {count}u; turn++) {{"));
        self.indent += 1;
        for register in turning {
            self.instruction(scope, register);
        }
        for (input, &argument) in inputs.iter_mut().zip(arguments) {
            if scope.is_turning[argument as usize] {
                let code = &scope.codes[argument as usize];
                *input = self.declare("let", &code.text, code.is_interval);
            }
        }
        // In later turns the state may vary in another way, so it counts as stepped if it can be.
        let variation_of = |argument: &Register| scope.codes[*argument as usize].variation;
        let has_steps =
            body.jumps() || (arguments.iter()).any(|it| variation_of(it) == Variation::Stepped);
        for (place, (input, argument)) in inputs.iter_mut().zip(arguments).enumerate() {
            input.variation = match (place < width, has_steps) {
                (false, _) => variation_of(argument),
                (true, true) => Variation::Stepped,
                (true, false) => Variation::Continuous,
            };
        }
        // All the new values are worked out before any of the old ones is overwritten.
        let next: Vec<Code> = (self.tape(body, &inputs).iter())
            .map(|value| self.declare("let", &value.widened(is_interval), is_interval))
            .collect();
        for (state, next) in inputs.iter().zip(next) {
            self.line(&format!("{} = {};", state.text, next.text));
        }
        self.indent -= 1;
        self.line("}");
        inputs.truncate(width);
        inputs
    }

    fn declare(&mut self, keyword: &str, value: &str, is_interval: bool) -> Code {
        let name = format!("v{}", self.variables);
        self.variables += 1;
        self.line(&format!("{keyword} {name} = {value};"));
        Code::variable(name, is_interval)
    }

    fn line(&mut self, line: &str) {
        let _ = writeln!(self.statements, "{:1$}{line}", "", 4 * self.indent);
    }
}

fn variation(instr: &Instr, operands: &[&Code]) -> Variation {
    let most = |operands: &[&Code]| operands.iter().map(|it| it.variation).max();
    match instr {
        Instr::Unary(Unary::Floor | Unary::Sign, _) => Some(Variation::Stepped),
        Instr::Ternary(Ternary::Select, _) => most(&operands[1..]).max(Some(Variation::Stepped)),
        _ => most(operands),
    }
    .unwrap_or(Variation::Constant)
}

/// The roots of sums of two or three squares in a tape, which read better as `length`s.
#[derive(Default)]
struct Lengths {
    /// For the register of each such root, those of the values that are squared.
    components: FxHashMap<usize, Vec<Register>>,
    /// The registers of the squares and the sums, which then need no code.
    absorbed: FxHashSet<usize>,
}

impl Lengths {
    fn new(tape: &Tape, uses: &[u32], is_wanted: bool) -> Self {
        let mut lengths = Self::default();
        for (register, instr) in tape.instrs().iter().enumerate().filter(|_| is_wanted) {
            if let Instr::Unary(Unary::Sqrt, sum) = instr
                && let Some((components, absorbed)) = squares(tape, uses, *sum)
            {
                lengths.components.insert(register, components);
                lengths.absorbed.extend(absorbed);
            }
        }
        lengths
    }
}

/// If `sum` adds two or three squares: what is squared, and the registers that nothing else uses.
fn squares(tape: &Tape, uses: &[u32], sum: Register) -> Option<(Vec<Register>, Vec<usize>)> {
    const MOST_REGISTERS: usize = 5;
    let (mut components, mut absorbed, mut pending) = (Vec::new(), Vec::new(), vec![sum]);
    while let Some(register) = pending.pop().map(|register| register as usize) {
        if uses[register] > 1 || absorbed.len() == MOST_REGISTERS {
            return None;
        }
        match tape.instrs()[register] {
            Instr::Unary(Unary::Square, component) => components.push(component),
            Instr::Binary(Binary::Add, first, second) => pending.extend([second, first]),
            _ => return None,
        }
        absorbed.push(register);
    }
    (components.len() > 1).then_some((components, absorbed))
}

fn count_uses(tape: &Tape) -> Vec<u32> {
    let mut uses = vec![0; tape.instrs().len()];
    for register in tape
        .instrs()
        .iter()
        .flat_map(Instr::operands)
        .chain(tape.outputs().iter().copied())
    {
        uses[register as usize] += 1;
    }
    uses
}

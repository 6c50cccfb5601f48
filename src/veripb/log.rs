//! Writes the lines of a proof, and numbers its constraints as VeriPB does.

use std::fmt::{self, Display};
use std::io::{self, Write};

use super::model::Multiple;

/// An edge's variable `x`, or one that the proof defines, `z`; or the negation of either.
#[derive(Clone, Copy)]
pub(super) struct Literal {
    letter: char,
    number: u64,
    is_positive: bool,
}

impl Literal {
    pub(super) fn edge(edge: u32, is_taken: bool) -> Self {
        Self { letter: 'x', number: u64::from(edge) + 1, is_positive: is_taken }
    }

    /// The literal if `holds`, and else its negation.
    pub(super) fn when(self, holds: bool) -> Self {
        Self { is_positive: self.is_positive == holds, ..self }
    }
}

impl Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", if self.is_positive { "" } else { "~" }, self.letter, self.number)
    }
}

/// A variable for "these terms sum to at least a number", and the constraints that say so.
pub(super) struct Definition {
    pub(super) literal: Literal,
    /// If it is true the sum is at least the number, and if it is false the sum is less.
    pub(super) if_true: u64,
    pub(super) if_false: u64,
}

pub(super) struct Log<'a> {
    pub(super) out: &'a mut dyn Write,
    /// The number of the last constraint.
    last: u64,
    variables: u64,
    level: usize,
}

impl<'a> Log<'a> {
    pub(super) fn start(out: &'a mut dyn Write, constraints: u64) -> io::Result<Self> {
        writeln!(out, "pseudo-Boolean proof version 3.0\nf {constraints};\nsetlvl 0;")?;
        Ok(Self { out, last: constraints, variables: 0, level: 0 })
    }

    /// Ends a line that adds a constraint, and returns that one's number.
    pub(super) fn end_line(&mut self) -> io::Result<u64> {
        writeln!(self.out, ";").map(|()| self.assume())
    }

    /// The number of the constraint that VeriPB adds by itself at the start of a subproof.
    pub(super) fn assume(&mut self) -> u64 {
        self.last += 1;
        self.last
    }

    /// Constraints belong to a level, by which they are deleted.
    pub(super) fn set_level(&mut self, level: usize) -> io::Result<()> {
        if std::mem::replace(&mut self.level, level) == level {
            Ok(())
        } else {
            writeln!(self.out, "setlvl {level};")
        }
    }

    /// Deletes the constraints of this level and above.
    pub(super) fn wipe(&mut self, level: usize) -> io::Result<()> {
        writeln!(self.out, "wiplvl {level};")
    }

    /// Derives a sum with at least one term.
    pub(super) fn sum(&mut self, terms: &[Multiple]) -> io::Result<u64> {
        write!(self.out, "pol")?;
        self.write_sum(terms)?;
        self.end_line()
    }

    /// An addition takes VeriPB as long as its operands are, so the terms are added as a balanced tree.
    pub(super) fn write_sum(&mut self, terms: &[Multiple]) -> io::Result<()> {
        let (mut count, mut line, mut digits) = (0u64, Vec::new(), itoa::Buffer::new());
        for &(number, factor) in terms.iter().filter(|(_, factor)| *factor != 0) {
            line.push(b' ');
            line.extend(digits.format(number + u64::from(factor < 0)).bytes());
            if factor.abs() > 1 {
                line.push(b' ');
                line.extend(digits.format(factor.abs()).bytes().chain(*b" *"));
            }
            count += 1;
            (0..count.trailing_zeros()).for_each(|_| line.extend(b" +"));
        }
        (1..count.count_ones()).for_each(|_| line.extend(b" +"));
        self.out.write_all(&line)
    }

    /// Defines a new variable as: the terms sum to at least `least`.
    pub(super) fn define(
        &mut self,
        terms: &[(i128, &dyn Display)],
        least: i128,
    ) -> io::Result<Definition> {
        self.variables += 1;
        let literal = Literal { letter: 'z', number: self.variables, is_positive: true };
        let mut half = |holds: bool| {
            let (sign, least) = if holds { (1, least) } else { (-1, 1 - least) };
            write!(self.out, "red {} ==>", literal.when(holds))?;
            terms
                .iter()
                .try_for_each(|(factor, name)| write!(self.out, " {} {name}", sign * factor))?;
            write!(self.out, " >= {least} : {literal} -> {}", u8::from(!holds))?;
            self.end_line()
        };
        Ok(Definition { literal, if_true: half(true)?, if_false: half(false)? })
    }

    /// Derives by propagation that the decisions do not all hold. Without any, that is a contradiction.
    pub(super) fn refute(&mut self, decisions: &[Literal]) -> io::Result<u64> {
        write!(self.out, "rup")?;
        decisions
            .iter()
            .try_for_each(|decision| write!(self.out, " 1 {}", decision.when(false)))?;
        write!(self.out, " >= 1")?;
        self.end_line()
    }

    /// Derives by propagation that the decisions, at least one, make all of `holding` true and all of
    /// `failing` false.
    pub(super) fn imply(
        &mut self,
        decisions: &[Literal],
        holding: &[Literal],
        failing: &[&dyn Display],
    ) -> io::Result<u64> {
        write!(self.out, "rup")?;
        decisions.iter().try_for_each(|decision| write!(self.out, " {decision}"))?;
        write!(self.out, " ==>")?;
        holding.iter().try_for_each(|literal| write!(self.out, " 1 {literal}"))?;
        failing.iter().try_for_each(|name| write!(self.out, " 1 ~{name}"))?;
        write!(self.out, " >= {}", holding.len() + failing.len())?;
        self.end_line()
    }
}

//! The derivation of an answer, in sections.

use std::fmt;

use walkform_core::Expression;

/// A longer section shows only its beginning and its end.
const MAX_LINES: usize = 24;
const MAX_LINE_LENGTH: usize = 200;

/// The steps of a computation, in sections.
#[derive(Clone, Debug)]
pub struct Explanation(Vec<Section>);

/// One stage of an [`Explanation`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Section {
    /// What the stage does.
    pub heading: String,
    /// Its equations. The middle of a long list or a long line is left out.
    pub lines: Vec<String>,
    statements: Vec<Statement>,
}

/// What one line of a [`Section`] says, for notations other than text.
#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    /// A value by itself.
    Value(Expression),
    /// Its two sides.
    Equation([Expression; 2]),
    /// The coordinates, their values at a start, and the answer from there.
    Answer([Expression; 2], Expression),
    /// A root, with a multiplicity above 1.
    RepeatedRoot(Expression, usize),
    /// So many lines are left out.
    Omitted(usize),
}

impl Statement {
    /// This with gaps, if its text is longer than a line.
    fn abridged(self) -> Self {
        if self.to_string().chars().count() <= MAX_LINE_LENGTH {
            return self;
        }
        let width = MAX_LINE_LENGTH * 3 / 4;
        match self {
            Self::Equation(sides) => Self::Equation(sides.map(|side| side.abridged(width))),
            Self::Answer(start, answer) => Self::Answer(start, answer.abridged(width)),
            whole => whole,
        }
    }
}

impl Section {
    pub(crate) fn new(heading: &str, statements: impl IntoIterator<Item = Statement>) -> Self {
        let statements = Vec::from_iter(statements);
        let lines = statements.iter().map(Statement::to_string).collect();
        Self { heading: heading.to_owned(), lines, statements }
    }

    /// A section of `count` lines, of which only those that are shown are made.
    pub(crate) fn shortened(
        heading: &str,
        count: usize,
        line: impl Fn(usize) -> Statement,
    ) -> Self {
        let whole = if count <= MAX_LINES {
            Self::new(heading, (0..count).map(line))
        } else {
            let head = 0..MAX_LINES / 2;
            let tail = count - MAX_LINES / 4..count;
            let gap = Statement::Omitted(tail.start - head.end);
            Self::new(heading, head.map(&line).chain([gap]).chain(tail.map(&line)))
        };
        Self {
            heading: whole.heading,
            lines: whole.lines.into_iter().map(without_its_middle).collect(),
            statements: whole.statements.into_iter().map(Statement::abridged).collect(),
        }
    }

    /// What each line says.
    #[doc(hidden)]
    pub fn statements(&self) -> &[Statement] {
        &self.statements
    }
}

/// A heading, and the two sides of each equation under it.
pub(crate) type Draft = (String, Vec<[Expression; 2]>);

/// The five stages of the method of seeds, and then any `answer` under its heading. Each sequence has one
/// name, which is defined after the propagation, and each determinant one that is defined before the solution.
pub(crate) fn with_shared_names(
    drafts: Vec<Draft>,
    answer: Option<(&str, Expression)>,
) -> Vec<Section> {
    let (heading, answer) = answer.unzip();
    let sides = drafts.iter().flat_map(|(_, equations)| equations.iter().flatten().cloned());
    let whole = Expression::List(sides.chain(answer).collect()).finished();
    let (list, definitions) = whole.with_its_definitions();
    let mut sides = list.operands().iter().cloned();
    let mut next = || sides.next().expect("each side is in the list");
    let mut section = |(heading, equations): &Draft| {
        Section::new(
            heading,
            Vec::from_iter(equations.iter().map(|_| Statement::Equation([next(), next()]))),
        )
    };
    let mut sections = Vec::from_iter(drafts.iter().map(&mut section));
    let (sequences, others): (Vec<_>, Vec<_>) =
        definitions.iter().cloned().partition(|[name, _]| matches!(name, Expression::Call(..)));
    sections.insert(
        2,
        Section::new(
            "The sequences that these begin",
            sequences.into_iter().map(Statement::Equation),
        ),
    );
    sections.insert(5, Section::new("Determinants", others.into_iter().map(Statement::Equation)));
    sections.extend(heading.map(|heading| Section::new(heading, [Statement::Value(next())])));
    sections
}

fn without_its_middle(line: String) -> String {
    let letters = Vec::from_iter(line.chars());
    if letters.len() <= MAX_LINE_LENGTH {
        return line;
    }
    let head = String::from_iter(&letters[..MAX_LINE_LENGTH * 2 / 3]);
    let tail = String::from_iter(&letters[letters.len() - MAX_LINE_LENGTH / 6..]);
    format!("{head} … {tail}")
}

impl Explanation {
    pub(crate) fn new(mut sections: Vec<Section>) -> Self {
        sections.retain(|section| !section.lines.is_empty());
        Self(sections)
    }

    /// The stages, in order.
    pub fn sections(&self) -> &[Section] {
        &self.0
    }
}

impl fmt::Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value(value) => value.fmt(f),
            Self::Equation([left, right]) => write!(f, "{left} = {right}"),
            Self::Answer([names, start], answer) => write!(f, "from {names} = {start}: {answer}"),
            Self::RepeatedRoot(root, count) => write!(f, "{root}, {count} times"),
            Self::Omitted(count) => write!(f, "… {count} more …"),
        }
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let section =
            |section: &Section| format!("{}\n  {}", section.heading, section.lines.join("\n  "));
        f.write_str(&Vec::from_iter(self.0.iter().map(section)).join("\n"))
    }
}

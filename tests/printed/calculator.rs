//! Evaluates printed text in complex numbers. It shares no code with the algebra.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Mutex;

use num_bigint::BigInt;
use num_traits::Zero;

use super::complex::Complex;
use super::functions::{determinant, factorial, harmonic, pi, real_roots, recurrent, sine};
use crate::naive::Number;

pub type Values = BTreeMap<&'static str, Number>;

/// The roots of each polynomial that has been met, since bisection is slow.
static ROOTS: Mutex<BTreeMap<String, Vec<Complex>>> = Mutex::new(BTreeMap::new());

#[derive(Clone)]
enum Meaning<'a> {
    Value(Complex),
    Index(i64),
    /// A parameter and a body.
    Function(&'a str, &'a str),
}

#[derive(Clone, Default)]
struct Names<'a> {
    meanings: BTreeMap<&'a str, Meaning<'a>>,
    sums: Rc<RefCell<Sums<'a>>>,
}

/// The value of each sum, by its text and the values of the outer indices in it.
type Sums<'a> = BTreeMap<(&'a str, Vec<(&'a str, i64)>), Option<Complex>>;

struct Reader<'a, 'b> {
    rest: &'a str,
    names: &'b Names<'a>,
}

fn names<'a>(values: &Values) -> Names<'a> {
    values.iter().fold(Names::default(), |all, (name, own)| {
        with(&all, name, Meaning::Value(Complex::real(own)))
    })
}

/// The pieces between the `separator`s that are in no bracket, up to a bracket that closes the whole.
fn split<'a>(text: &'a str, separator: &str) -> Vec<&'a str> {
    let (mut pieces, mut start, mut depth) = (Vec::new(), 0, 0);
    for (place, letter) in text.char_indices() {
        depth += i32::from("([".contains(letter)) - i32::from(")]".contains(letter));
        if depth < 0 {
            return [pieces, vec![&text[start..place]]].concat();
        }
        if depth == 0 && place >= start && text[place..].starts_with(separator) {
            pieces.push(&text[start..place]);
            start = place + separator.len();
        }
    }
    [pieces, vec![&text[start..]]].concat()
}

fn with<'a>(names: &Names<'a>, name: &'a str, meaning: Meaning<'a>) -> Names<'a> {
    let mut names = names.clone();
    names.meanings.insert(name, meaning);
    names
}

fn value<'a>(text: &'a str, names: &Names<'a>) -> Option<Complex> {
    let (parts, mut names) = (split(text, " where "), names.clone());
    for definition in parts[1..].iter().flat_map(|all| split(all, ", ")) {
        let (head, body) = definition.split_once(" = ").unwrap();
        match head.trim_end_matches(')').split_once('(') {
            Some((name, parameter)) => {
                names.meanings.insert(name, Meaning::Function(parameter, body))
            }
            None => names.meanings.insert(head, Meaning::Value(value(body, &names)?)),
        };
    }
    let mut reader = Reader { rest: parts[0], names: &names };
    let value = reader.sum()?;
    assert_eq!(reader.rest.trim(), "", "{text}");
    Some(value)
}

fn items(list: &str) -> Vec<&str> {
    split(&list[1..], ", ")
}

/// The coefficients of a polynomial in `z` that is multiplied out, from the constant up.
fn coefficients(polynomial: &str) -> Vec<Complex> {
    let mut all = Vec::new();
    for term in polynomial.replace(" - ", " + -").split(" + ") {
        let power = term
            .split_once('z')
            .map_or(0, |(_, power)| power.trim_start_matches('^').parse().unwrap_or(1));
        all.resize(all.len().max(power + 1), Complex::whole(0));
        all[power] = value(term, &with(&Names::default(), "z", Meaning::Index(1))).unwrap();
    }
    all
}

fn series<'a>(function: &str, list: &'a str, names: &Names<'a>) -> Option<Complex> {
    let index_value = |word: &'a str| match names.meanings.get(word) {
        Some(&Meaning::Index(index)) => Some((word, index)),
        _ => None,
    };
    let key = (
        list,
        list.split(|c: char| !c.is_alphanumeric() && c != '_').filter_map(index_value).collect(),
    );
    if let Some(known) = names.sums.borrow().get(&key).filter(|_| function == "sum") {
        return known.clone();
    }
    let [term, range] = split(&list[1..], " for ")[..] else { panic!("{list}") };
    let (index, ends) = range.split_once(" in ").unwrap();
    let ends = split(ends, "..").into_iter().map(|end| value(end, names)?.to_integer());
    let ends: Vec<i64> = ends.collect::<Option<_>>()?;
    let mut terms =
        (ends[0]..=ends[1]).map(|k| value(term, &with(names, index, Meaning::Index(k))));
    if function == "product" {
        return terms.try_fold(Complex::whole(1), |all, term| Some(all.times(&term?)));
    }
    let sum = terms.try_fold(Complex::whole(0), |all, term| Some(all.plus(&term?)));
    names.sums.borrow_mut().insert(key, sum.clone());
    sum
}

fn call<'a>(function: &str, arguments: &[&'a str], names: &Names<'a>) -> Option<Complex> {
    let number = |place: usize| value(arguments[place], names);
    let list = |list: &'a str| {
        items(list).into_iter().map(|item| value(item, names)).collect::<Option<Vec<_>>>()
    };
    match (function, names.meanings.get(function)) {
        (_, Some(Meaning::Function(parameter, body))) => {
            value(body, &with(names, parameter, Meaning::Value(number(0)?)))
        }
        ("", _) => number(0),
        ("sqrt", _) => Some(number(0)?.sqrt()),
        ("sin", _) => Some(sine(&number(0)?)),
        ("cos", _) => Some(sine(&number(0)?.plus(&pi().halved()))),
        ("factorial", _) => factorial(&number(0)?),
        ("harmonic", _) => {
            harmonic(&number(0)?, &if arguments.len() > 1 { number(1)? } else { Complex::whole(1) })
        }
        ("recurrent", _) => recurrent(&list(arguments[0])?, list(arguments[1])?, &number(2)?),
        ("det", _) => Some(determinant(
            &items(arguments[0]).into_iter().map(list).collect::<Option<Vec<_>>>()?,
        )),
        ("root", _) => {
            let mut known = ROOTS.lock().unwrap();
            let roots = known
                .entry(arguments[0].to_owned())
                .or_insert_with(|| real_roots(&coefficients(arguments[0])));
            Some(roots[arguments[2].parse::<usize>().unwrap() - 1].clone())
        }
        ("sum" | "product", _) => series(function, arguments[0], names),
        _ => panic!("there is no function {function}"),
    }
}

impl Reader<'_, '_> {
    fn eats(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self) -> Option<Complex> {
        let mut sum = if self.eats("-") { self.product()?.negated() } else { self.product()? };
        loop {
            sum = match () {
                () if self.eats("+") => sum.plus(&self.product()?),
                () if self.eats("-") => sum.plus(&self.product()?.negated()),
                () => return Some(sum),
            };
        }
    }

    fn product(&mut self) -> Option<Complex> {
        let mut product = self.power()?;
        loop {
            product = match () {
                () if self.eats("*") => product.times(&self.power()?),
                () if self.eats("/") => product.over(&self.power()?)?,
                () => return Some(product),
            };
        }
    }

    fn power(&mut self) -> Option<Complex> {
        let base = self.atom()?;
        if self.eats("^") { base.pow(&self.power()?) } else { Some(base) }
    }

    fn atom(&mut self) -> Option<Complex> {
        let text = self.rest.trim_start();
        let word;
        (word, self.rest) = text
            .split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()));
        if let Some(inside) = self.rest.strip_prefix('(') {
            let whole = split(inside, "\n")[0];
            self.rest = &inside[whole.len() + 1..];
            return call(
                word,
                &if word.is_empty() { vec![whole] } else { split(whole, ", ") },
                self.names,
            );
        }
        Some(match self.names.meanings.get(word) {
            Some(Meaning::Value(value)) => value.clone(),
            Some(Meaning::Index(index)) => Complex::whole(*index),
            _ if word == "pi" => pi(),
            _ => Complex::whole(word.parse::<BigInt>().expect(word)),
        })
    }
}

/// There is no value at a pole.
pub fn evaluate(text: &str, values: &Values) -> Option<Complex> {
    value(text, &names(values))
}

/// Whether a condition such as `0 <= x < N` holds.
pub fn holds(condition: &str, values: &Values) -> bool {
    let mut reader = Reader { rest: condition, names: &names(values) };
    let mut check = || {
        let mut left = reader.sum()?;
        while !reader.rest.is_empty() {
            if reader.eats("is an integer") {
                return Some(left.to_real()?.is_integer());
            }
            let relation = ["<=", ">=", "!=", "<", ">"].into_iter().find(|own| reader.eats(own));
            let right = reader.sum()?;
            let order = left.plus(&right.negated()).to_real()?.cmp(&Number::zero());
            let is_true = match relation.expect(condition) {
                "<=" => order.is_le(),
                ">=" => order.is_ge(),
                "!=" => order.is_ne(),
                "<" => order.is_lt(),
                _ => order.is_gt(),
            };
            if !is_true {
                return Some(false);
            }
            left = right;
        }
        Some(true)
    };
    check().unwrap_or(false)
}

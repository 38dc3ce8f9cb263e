//! Text to an [`Expression`], by precedence climbing.

use std::ops::RangeInclusive;

use super::{Expression, Function, Statistic};
use crate::{
    Error, Result, Value,
    formats::{excerpt, parse_number},
    suggest,
    table::trace::Origin,
};

/// Bounds the depth of every recursion over an expression.
const MAX_TOKENS: usize = 500;

const COMPARISON: u8 = 4;
const NEGATION: u8 = 7;

#[derive(Debug, Clone, PartialEq)]
enum Token<'a> {
    Literal(Value),
    /// A name in backticks, which is never a keyword.
    Quoted(&'a str),
    /// A name, keyword or operator.
    Word(&'a str),
}

impl Expression {
    pub fn parse(text: &str) -> Result<Self> {
        let parsed = || {
            let mut parser = Parser { tokens: tokens(text)?, next: 0 };
            let expression = parser.expression(0)?;
            parser.peek().map_or(Ok(expression), |_| Err(parser.unexpected("an operator")))
        };
        parsed().map_err(|error| error.context(format_args!("in `{}`", excerpt(text.trim()))))
    }
}

fn tokens(text: &str) -> Result<Vec<Token<'_>>> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let (token, length) = match first {
            '\'' | '"' | '`' => {
                let Some((inside, _)) = rest[1..].split_once(first) else {
                    return Err(Error::input(format!("the quote {first} is not closed")));
                };
                let token = if first == '`' { Token::Quoted(inside) } else { Token::Literal(inside.into()) };
                (token, inside.len() + 2)
            }
            _ if first.is_numeric() || first == '.' => {
                let word = number_at_start(rest);
                (Token::Literal(number(word)?), word.len())
            }
            _ => {
                let length = match rest.find(|letter: char| !letter.is_alphanumeric() && letter != '_') {
                    Some(0) if ["==", "!=", "<=", ">="].iter().any(|sign| rest.starts_with(sign)) => 2,
                    Some(0) => first.len_utf8(),
                    end => end.unwrap_or(rest.len()),
                };
                (Token::Word(&rest[..length]), length)
            }
        };
        tokens.push(token);
        if tokens.len() > MAX_TOKENS {
            return Err(Error::input("the expression is too long: split it with `derive`"));
        }
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

/// `4.10` keeps its spelling, since it may be meant as a name.
fn number(word: &str) -> Result<Value> {
    let number = parse_number(word).ok_or_else(|| Error::input(format!("`{word}` is not a number")))?;
    if !(word.contains('.') && word.ends_with('0')) {
        return Ok(number.into());
    }
    Ok(Value::from(number).with_origin(Origin { file: "".into(), cell: None, written: word.into() }))
}

fn number_at_start(text: &str) -> &str {
    let ends_it = |&(at, letter): &(usize, char)| {
        let is_exponent_sign = matches!(letter, '+' | '-') && text[..at].ends_with(['e', 'E']);
        !(letter.is_alphanumeric() || matches!(letter, '.' | '\u{66b}') || is_exponent_sign)
    };
    &text[..text.char_indices().find(ends_it).map_or(text.len(), |(at, _)| at)]
}

fn precedence(operator: &str) -> Option<u8> {
    Some(match operator {
        "or" => 1,
        "and" => 2,
        "==" | "!=" | "<" | "<=" | ">" | ">=" | "in" | "not" => COMPARISON,
        "+" | "-" => 5,
        "*" | "/" => 6,
        "^" => NEGATION,
        _ => return None,
    })
}

struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    next: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Option<&Token<'a>> {
        self.tokens.get(self.next)
    }

    fn accept(&mut self, word: &str) -> bool {
        let found = self.peek() == Some(&Token::Word(word));
        self.next += usize::from(found);
        found
    }

    fn expect(&mut self, word: &str) -> Result<()> {
        if self.accept(word) { Ok(()) } else { Err(self.unexpected(&format!("`{word}`"))) }
    }

    fn unexpected(&self, expected: &str) -> Error {
        Error::input(match self.peek() {
            None => format!(
                "expected {expected}, but it ends (inside YAML's [ ] or {{ }}, an expression with a comma needs quotes)"
            ),
            Some(Token::Word("=")) => "equality is written `==`".into(),
            Some(Token::Word(word) | Token::Quoted(word)) => format!("expected {expected}, found `{word}`"),
            Some(Token::Literal(value)) => format!("expected {expected}, found `{value}`"),
        })
    }

    /// Reads operators that bind at least as tightly as `least`.
    fn expression(&mut self, least: u8) -> Result<Expression> {
        let mut left = self.operand()?;
        let mut compared = false;
        while let Some(&Token::Word(operator)) = self.peek()
            && let Some(level) = precedence(operator).filter(|&level| level >= least)
        {
            if level == COMPARISON && std::mem::replace(&mut compared, true) {
                return Err(Error::input("comparisons do not chain: join them with `and`"));
            }
            self.next += 1;
            left = match operator {
                "not" => call("not", vec![self.expect("in").and_then(|()| self.membership(left))?])?,
                "in" => self.membership(left)?,
                // Powers group to the right.
                "^" => call(operator, vec![left, self.expression(level)?])?,
                _ => call(operator, vec![left, self.expression(level + 1)?])?,
            };
        }
        Ok(left)
    }

    fn membership(&mut self, item: Expression) -> Result<Expression> {
        self.expect("[")?;
        let arguments = [vec![item], self.list()?].concat();
        self.expect("]")?;
        call("in", arguments)
    }

    fn list(&mut self) -> Result<Vec<Expression>> {
        let mut items = Vec::new();
        while !matches!(self.peek(), Some(Token::Word(")" | "]" | "where")))
            && (items.is_empty() || self.accept(","))
        {
            items.push(self.expression(0)?);
        }
        Ok(items)
    }

    fn operand(&mut self) -> Result<Expression> {
        let is_name = |word: &str| word.starts_with(|letter: char| letter.is_alphabetic() || letter == '_');
        let token = match self.peek().cloned() {
            Some(Token::Word(word)) if !is_name(word) && word != "(" && word != "-" => None,
            other => other,
        };
        let token = token.ok_or_else(|| self.unexpected("a value"))?;
        self.next += 1;
        match token {
            Token::Literal(value) => Ok(Expression::Literal(value)),
            Token::Quoted(name) => Ok(Expression::column(name)),
            Token::Word(word @ ("true" | "false")) => Ok(Expression::Literal((word == "true").into())),
            Token::Word("-") => call("-", vec![Expression::Literal(0.into()), self.expression(NEGATION)?]),
            Token::Word("not") => call("not", vec![self.expression(COMPARISON - 1)?]),
            Token::Word("(") => self.expression(0).and_then(|inner| self.expect(")").map(|()| inner)),
            Token::Word(name) if self.accept("(") => self.application(name),
            Token::Word(name) => Ok(Expression::column(name)),
        }
    }

    fn application(&mut self, name: &str) -> Result<Expression> {
        let arguments = self.list()?;
        let statistic = Statistic::ALL.iter().find(|(_, known, _)| *known == name);
        let has_filter = statistic.is_some() && self.accept("where");
        let filter = if has_filter { Some(Box::new(self.expression(0)?)) } else { None };
        self.expect(")")?;
        match statistic {
            Some(&(statistic, _, ref arity)) => {
                check_arity(name, arity, arguments.len())?;
                Ok(Expression::Statistic { statistic, arguments, filter })
            }
            None if name == "lag" => lag(arguments),
            None => call(name, arguments),
        }
    }
}

fn lag(mut arguments: Vec<Expression>) -> Result<Expression> {
    check_arity("lag", &(1..=2), arguments.len())?;
    let number = |argument: &Expression| match argument {
        Expression::Literal(value) => value.as_number(),
        _ => None,
    };
    let rows = match arguments.get(1) {
        None => Some(1.0),
        // This is how a negative number is parsed.
        Some(Expression::Call(Function::Subtract, parts)) => {
            number(&parts[0]).zip(number(&parts[1])).map(|(a, b)| a - b)
        }
        Some(argument) => number(argument),
    };
    let rows = rows.filter(|rows| rows.fract() == 0.0 && rows.abs() < 1e9);
    let rows = rows.ok_or_else(|| {
        Error::input("the second argument of `lag` is a whole number of rows, such as 2 or -1")
    })?;
    Ok(Expression::Lag(Box::new(arguments.swap_remove(0)), rows as isize))
}

fn call(name: &str, arguments: Vec<Expression>) -> Result<Expression> {
    let Some((function, _, arity)) = Function::ALL.iter().find(|(_, known, _)| *known == name) else {
        let functions = Function::ALL.iter().map(|own| own.1).filter(|name| precedence(name).is_none());
        let valid = Statistic::ALL.iter().map(|own| own.1).chain(functions).chain(["lag"]);
        return Err(suggest::unknown("function", name, valid));
    };
    check_arity(name, arity, arguments.len())?;
    Ok(Expression::Call(*function, arguments))
}

fn check_arity(name: &str, arity: &RangeInclusive<usize>, given: usize) -> Result<()> {
    let wanted = match (*arity.start(), *arity.end()) {
        _ if arity.contains(&given) => return Ok(()),
        (1, 1) => "1 argument".into(),
        (least, most) if least == most => format!("{least} arguments"),
        (least, usize::MAX) => format!("{least} or more arguments"),
        (least, most) => format!("{least} or {most} arguments"),
    };
    let hint =
        if matches!(name, "min" | "max") { "; `least` and `greatest` compare several values" } else { "" };
    Err(Error::input(format!("`{name}` takes {wanted}, not {given}{hint}")))
}

//! Reading premises and conclusions.

use super::{Claim, Cursor, Hypothesis, Premise, Reader, Relation, Term};
use crate::diagnostics::Result;
use proc_macro2::Delimiter;

impl Reader<'_> {
    /// `premise, premise --- conclusion`, or a conclusion alone.
    pub fn figure(
        &mut self,
        mut cursor: Cursor,
        conclusion: impl FnOnce(&mut Self, &mut Cursor) -> Result<Claim>,
    ) -> Result<(Vec<Premise>, Claim)> {
        let mut premises = Ok(Vec::new());
        if let Some(line) = cursor.find(|cursor, offset| cursor.has_sign(offset, "---")) {
            premises = self.list(cursor.take(line), Reader::premise);
            while cursor.eat_sign("-") {}
        } else if let Some(line) = cursor.find(|cursor, offset| cursor.has_sign(offset, "--")) {
            cursor.skip(line);
            return self.errors.fail(
                cursor.span(),
                "the line under the premises has three dashes or more: `---`",
            );
        } else if cursor.clone().parts().len() > 1 {
            cursor.skip(cursor.find(|cursor, offset| cursor.has_sign(offset, ",")).unwrap_or(0));
            return self.errors.fail(
                cursor.span(),
                "there is one conclusion; put `---` between the premises and it",
            );
        }
        let conclusion = conclusion(self, &mut cursor)?;
        if cursor.has_sign(0, "...") {
            return self.errors.fail(
                cursor.span(),
                "there is one conclusion, so it cannot repeat; remove this `...`",
            );
        }
        cursor.eat_sign(",");
        cursor.finish(
            "the end of the conclusion; premises stand above a line of dashes, `---`",
            self.errors,
        )?;
        Ok((premises?, conclusion))
    }

    pub fn equation(&mut self, cursor: &mut Cursor) -> Result<Claim> {
        let (left, span) = (self.term(cursor)?, cursor.span());
        let relation = match () {
            () if cursor.eat_sign("=>") => Relation::Rewrites,
            () if cursor.has_sign(0, "==") => {
                return self.errors.fail(span, "an equation has one `=`");
            }
            () if cursor.eat_sign("=") => Relation::Equal,
            () => {
                return cursor
                    .expected("`=` or `=>` between the sides of an equation", self.errors);
            }
        };
        Ok(Claim { relation, args: vec![left, self.term(cursor)?], span })
    }

    /// `T ~> U`, or a judgment with its arguments.
    pub fn claim(&mut self, cursor: &mut Cursor) -> Result<Claim> {
        if cursor.has_sign(0, "!") || is_negation(cursor) {
            return self
                .errors
                .fail(cursor.span(), "only a whole premise can be negated, as in `not value(T)`");
        }
        let left = self.term(cursor)?;
        self.claim_after(left, cursor)
    }

    fn claim_after(&mut self, left: Term, cursor: &mut Cursor) -> Result<Claim> {
        let span = cursor.span();
        if cursor.has_sign(0, "~>*") {
            let mend = "declare a judgment with the rules `many(T, T)` and `T ~> U, many(U, V) --- many(T, V)`";
            return self.errors.fail(span, format!("there is no `~>*`; {mend}"));
        }
        if ["<", ">", "==", "!="].iter().any(|sign| cursor.has_sign(0, sign)) {
            let mend = "compare Rust data as in `where {N > 0}`, and terms by a premise `T = U` or `T != U`";
            return self.errors.fail(span, format!("a comparison is no judgment; {mend}"));
        }
        if cursor.has_sign(0, ":") {
            return self.errors.fail(
                span,
                "rules do not use notation; write the judgment by name, as in `of(T, A)`",
            );
        }
        if cursor.eat_sign("~>") {
            return Ok(Claim {
                relation: Relation::Steps,
                args: vec![left, self.term(cursor)?],
                span,
            });
        }
        if cursor.has_sign(0, "=") {
            return self
                .errors
                .fail(span, "expected `~>`; `=` and `=>` conclude an `equation`, and `=` may be a premise of its own");
        }
        let (name, args) = match left {
            _ if cursor.has_sign(0, "->") || cursor.has_sign(0, "~") => {
                return self.errors.fail(span, "a step is written `~>`");
            }
            Term::Name(name) if !name.is_capital() && !name.text.contains('#') => {
                (name, Vec::new())
            }
            Term::Name(name) if name.is_capital() && cursor.is_done() => {
                let mend = format!("write a step as `{name} ~> U`, or a guess as `guess {name}`");
                return self.errors.fail(name.span, format!("a term alone claims nothing; {mend}"));
            }
            Term::Apply(name, args) if args.is_empty() => {
                return self.errors.fail(
                    name.span,
                    format!("a judgment with no positions has no brackets; write `{name}`"),
                );
            }
            Term::Apply(name, args) => (name, args),
            _ => return cursor.expected("`~>`", self.errors),
        };
        if let Some(binder) = args.iter().find_map(|(binders, _)| binders.first()) {
            return self.errors.fail(
                binder.span(),
                "a judgment binds no variable; for a step, write `~>` and its target",
            );
        }
        Ok(Claim {
            span: name.span,
            relation: Relation::Named(name),
            args: args.into_iter().map(|(_, arg)| arg).collect(),
        })
    }

    fn premise(&mut self, cursor: &mut Cursor) -> Result<Premise> {
        let dots = self.dots(cursor)?;
        let once = match cursor.group_at(0, Delimiter::Parenthesis).map(Cursor::inside) {
            Some(mut inside) if !dots.is_empty() && !inside.holds_sign("|-") => {
                cursor.skip(1);
                let premise = self.nested(&mut inside, Reader::premise)?;
                inside
                    .finish("`)`, since `...` repeats one premise", self.errors)
                    .map(|()| premise)?
            }
            _ => self.single_premise(cursor)?,
        };
        Ok(dots.into_iter().fold(once, |premise, span| Premise::Each(Box::new(premise), span)))
    }

    fn assumption(&mut self, cursor: &mut Cursor) -> Result<(Claim, Vec<proc_macro2::Span>)> {
        let dots = self.dots(cursor)?;
        let mut inside = cursor.eat_group(Delimiter::Parenthesis).as_ref().map(Cursor::inside);
        let own = inside.as_mut().unwrap_or(cursor);
        let claim = self.claim(own)?;
        own.finish("`,`", self.errors).map(|()| (claim, dots))
    }

    fn negation(&mut self, cursor: &mut Cursor) -> Result<Premise> {
        let span = cursor.span();
        cursor.skip(1);
        let inside = cursor.group_at(0, Delimiter::Parenthesis).map(Cursor::inside);
        let mut inside =
            inside.filter(|inside| !inside.holds_sign("|-")).inspect(|_| cursor.skip(1));
        let own = inside.as_mut().unwrap_or(cursor);
        let mend = match self.nested(own, Reader::single_premise)? {
            Premise::Holds(part) => {
                return own.finish("`,`", self.errors).map(|()| Premise::Not(part));
            }
            Premise::Compare { .. } => "write `T != U`, or declare a judgment for the pattern",
            Premise::Occurs { .. } => "write `notin` for `in`",
            Premise::Where { .. } => "write `where {!condition}`",
            _ => "remove it",
        };
        self.errors.fail(span, format!("`not` stands before a judgment; {mend}"))
    }

    fn single_premise(&mut self, cursor: &mut Cursor) -> Result<Premise> {
        if let Some(group) = cursor.eat_group(Delimiter::Parenthesis) {
            let mut inside = Cursor::inside(&group);
            let Some(turnstile) = inside.find(|cursor, offset| cursor.has_sign(offset, "|-"))
            else {
                return self.errors.fail(
                    group.span(),
                    "brackets around a premise are for assumptions, as in `(of(x, A) |- of(T, B))`, or for `...`",
                );
            };
            let assumptions = self.list(inside.take(turnstile), Reader::assumption);
            inside.skip(2);
            let claim = self.claim(&mut inside)?;
            inside.finish("`)`, since one goal follows `|-`", self.errors)?;
            return Ok(Premise::Holds(Hypothesis { assumptions: assumptions?, claim }));
        }
        if is_negation(cursor) {
            return self.negation(cursor);
        }
        if cursor.has_word(0, "where") && !cursor.holds_sign("~>") {
            return self.condition(cursor);
        }
        if cursor.has_word(1, "not") && cursor.has_word(2, "in") {
            cursor.skip(1);
            return self.errors.fail(cursor.span(), "this is one word: `notin`");
        }
        if cursor.has_word(1, "in") || cursor.has_word(1, "notin") {
            let (variable, occurs) =
                (cursor.name("a bound variable", self.errors)?, cursor.has_word(0, "in"));
            cursor.skip(1);
            return Ok(Premise::Occurs {
                variable,
                meta: cursor.name("a metavariable", self.errors)?,
                occurs,
            });
        }
        // Two names in a row are no term, so `guess` stays free for any other use.
        if cursor.has_word(0, "guess") && cursor.has_name(1) {
            cursor.skip(1);
            let name = cursor.name("a metavariable", self.errors)?;
            let next = "`,`, since `guess` takes one metavariable, as in `guess A, guess B`";
            return cursor.finish(next, self.errors).map(|()| Premise::Guess(name));
        }
        if cursor.has_name(0) && cursor.has_sign(1, ":") {
            let name = cursor.name("a metavariable", self.errors)?;
            cursor.skip(1);
            return Ok(Premise::Has(name, self.kind(cursor)?));
        }
        if cursor.has_sign(0, "!") {
            return self
                .errors
                .fail(cursor.span(), "a judgment is negated by a word, as in `not value(T)`");
        }
        let (left, span) = (self.term(cursor)?, cursor.span());
        let is_equal =
            !cursor.has_sign(0, "==") && !cursor.has_sign(0, "=>") && cursor.eat_sign("=");
        if is_equal || cursor.eat_sign("!=") {
            return Ok(Premise::Compare {
                sides: Box::new([left, self.term(cursor)?]),
                is_equal,
                span,
            });
        }
        let claim = self.claim_after(left, cursor)?;
        if cursor.has_sign(0, "|-") {
            return self.errors.fail(
                cursor.span(),
                "a premise with assumptions stands in brackets: `(assumption |- goal)`",
            );
        }
        Ok(Premise::Holds(Hypothesis { assumptions: Vec::new(), claim }))
    }

    /// `where {condition}`, or `where Pattern = {expression}`.
    fn condition(&mut self, cursor: &mut Cursor) -> Result<Premise> {
        cursor.skip(1);
        let sign = cursor.find(|cursor, offset| {
            offset > 0
                && cursor.has_sign(offset, "=")
                && cursor.group_at(offset + 1, Delimiter::Brace).is_some()
        });
        let pattern = sign.map(|length| {
            let pattern = cursor.take(length).stream();
            cursor.skip(1);
            pattern
        });
        let group = cursor.group(
            Delimiter::Brace,
            "Rust in braces: `where {condition}` or `where Pattern = {expression}`",
            self.errors,
        )?;
        Ok(Premise::Where { pattern, code: self.braced(&group, "a Rust expression")? })
    }
}

/// Whether `not` is the keyword here. It may also name an operation, a judgment or a variable.
fn is_negation(cursor: &Cursor) -> bool {
    let inside = cursor.group_at(1, Delimiter::Parenthesis).map(Cursor::inside);
    cursor.has_word(0, "not")
        && ((cursor.has_name(1) && !cursor.has_word(1, "in") && !cursor.has_word(1, "notin"))
            || inside.is_some_and(|inside| inside.holds_sign("~>") || inside.holds_sign("|-")))
}

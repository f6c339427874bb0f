//! Reading the body of a rule or an equation.

use super::{Claim, Cursor, Premise, Reader, Relation, Term};
use crate::diagnostics::Result;
use proc_macro2::{Delimiter, Group};

impl Reader<'_> {
    /// `premise, premise --- conclusion`, or a conclusion alone.
    pub fn figure(&mut self, body: &Group, is_equation: bool) -> Result<(Vec<Premise>, Claim)> {
        let mut cursor = Cursor::inside(body);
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
        let conclusion =
            if is_equation { self.equation(&mut cursor) } else { self.claim(&mut cursor) }?;
        cursor.eat_sign(",");
        cursor.finish(
            "the end of the conclusion; premises stand above a line of dashes, `---`",
            self.errors,
        )?;
        Ok((premises?, conclusion))
    }

    fn equation(&mut self, cursor: &mut Cursor) -> Result<Claim> {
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
    fn claim(&mut self, cursor: &mut Cursor) -> Result<Claim> {
        if cursor.has_sign(0, "!") {
            return self.errors.fail(
                cursor.span(),
                "a judgment cannot be negated; declare one that holds in the other cases",
            );
        }
        let (left, span) = (self.term(cursor)?, cursor.span());
        if cursor.has_sign(0, "~>*") {
            let mend = "declare a judgment with the rules `many(T, T)` and `T ~> U, many(U, V) --- many(T, V)`";
            return self.errors.fail(span, format!("there is no `~>*`; {mend}"));
        }
        if ["<", ">", "==", "!="].iter().any(|sign| cursor.has_sign(0, sign)) {
            let mend = "compare Rust data as in `where {N > 0}`, and terms by a judgment or a repeated metavariable";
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
                .fail(span, "expected `~>`; the signs `=` and `=>` belong in an `equation`");
        }
        let (name, args) = match left {
            _ if cursor.has_sign(0, "->") || cursor.has_sign(0, "~") => {
                return self.errors.fail(span, "a step is written `~>`");
            }
            Term::Name(name) if !name.is_capital() && !name.text.contains('#') => {
                (name, Vec::new())
            }
            Term::Apply(name, args) => (name, args),
            _ => return cursor.expected("`~>`", self.errors),
        };
        if let Some(binder) = args.iter().find_map(|(binders, _)| binders.first()) {
            return self.errors.fail(
                binder.span,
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
        if let Some(group) = cursor.eat_group(Delimiter::Parenthesis) {
            let mut inside = Cursor::inside(&group);
            let Some(turnstile) = inside.find(|cursor, offset| cursor.has_sign(offset, "|-"))
            else {
                return self.errors.fail(
                    group.span(),
                    "brackets around a premise are for assumptions, as in `(of(x, A) |- of(T, B))`",
                );
            };
            let assumptions = self.list(inside.take(turnstile), Reader::claim);
            inside.skip(2);
            let claim = self.claim(&mut inside)?;
            inside.finish("`)`, since one goal follows `|-`", self.errors)?;
            return Ok(Premise::Holds { assumptions: assumptions?, claim });
        }
        if cursor.has_word(0, "where")
            && cursor.find(|cursor, offset| cursor.has_sign(offset, "~>")).is_none()
        {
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
        if cursor.has_name(0) && cursor.has_sign(1, ":") {
            let name = cursor.name("a metavariable", self.errors)?;
            cursor.skip(1);
            return Ok(Premise::Has(name, self.kind(cursor)?));
        }
        let claim = self.claim(cursor)?;
        if cursor.has_sign(0, "|-") {
            return self.errors.fail(
                cursor.span(),
                "a premise with assumptions stands in brackets: `(assumption |- goal)`",
            );
        }
        Ok(Premise::Holds { assumptions: Vec::new(), claim })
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

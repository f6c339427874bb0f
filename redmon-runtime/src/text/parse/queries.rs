//! Judgments with terms at their positions, as `derive` takes them.

use super::{Expected, Parser, Query};
use crate::terms::spec::JudgmentId;
use crate::text::ParseError;
use crate::text::form::{Item, Stop};
use crate::text::grammar::{ARROW, CLOSE, COMMA, EQUALS, OPEN};
use crate::text::resolve::{Ast, AstId};
use smallvec::{SmallVec, smallvec};

impl Parser<'_> {
    /// A judgment that nothing follows, and where it ends. It may be `only` one of them.
    pub(super) fn query(&mut self, only: Option<JudgmentId>) -> Result<(Query, usize), ParseError> {
        let spec = self.grammar.spec;
        // Declared judgments come first, and the steps of a sort that has rules before the others.
        let all = 0..(spec.judgments.len() + spec.functions.len()) as JudgmentId;
        let mut judgments: Vec<_> = only.map_or(all, |id| id..id + 1).collect();
        let has_rules = |id| spec.rules.iter().any(|rule| rule.conclusion.judgment == id);
        judgments.sort_by_key(|id| (spec.is_step(*id), spec.is_step(*id) && !has_rules(*id)));
        // The sort of a step is not written, so plain syntax does not put one before another.
        let mut groups = judgments.chunk_by(|_, next| !spec.is_step(*next));
        let found = groups.find_map(|ids| {
            let read = |this: &mut Self| ids.iter().find_map(|id| Some((*id, this.judgment(*id)?)));
            self.plainly(read).or_else(|| read(self))
        });
        let (judgment, (asts, end)) = found.ok_or_else(|| self.error())?;
        let places = asts.into_iter().zip(spec.judgment(judgment).positions);
        let args = places.map(|(ast, position)| match &self.forest.asts[ast] {
            Ast::Unknown => Ok(None),
            _ => self.forest.resolve(ast, position.kind).map(Some),
        });
        Ok((Query { judgment, args: args.collect::<Result<_, _>>()? }, end))
    }

    /// Reads this judgment, and gives what stands at its positions and where it ends.
    fn judgment(&mut self, id: JudgmentId) -> Option<(SmallVec<[AstId; 4]>, usize)> {
        let (grammar, judgment) = (self.grammar, self.grammar.spec.judgment(id));
        let count = judgment.positions.len();
        let mut spellings: Vec<Vec<Item>> = Vec::new();
        let hole = |meta: usize| Item::of(meta as u16, judgment.positions[meta].kind);
        let from = self.skip(self.start);
        if grammar.spec.is_step(id) {
            spellings.push(vec![hole(0), Item::Literal(ARROW), hole(1)]);
        } else if self.word(from) == judgment.name {
            let is_function = grammar.spec.is_function(id);
            let count = count - usize::from(is_function);
            let args = (0..count)
                .flat_map(|i| [Item::Literal(if i == 0 { OPEN } else { COMMA }), hole(i)]);
            let mut plain: Vec<_> =
                args.chain((count > 0).then_some(Item::Literal(CLOSE))).collect();
            if is_function {
                plain.extend([OPEN, CLOSE].map(Item::Literal).into_iter().filter(|_| count == 0));
                plain.extend([Item::Literal(EQUALS), hole(count)]);
            }
            if let Some(found) = self.positions(id, &plain, from + judgment.name.len()) {
                return Some(found);
            }
        } else {
            self.fail::<()>(from, Expected::Judgment);
        }
        let forms = grammar
            .judgments
            .get(usize::from(id))
            .into_iter()
            .flatten()
            .map(|id| &grammar.forms[*id]);
        let forms = forms.filter(|_| !self.only_plain);
        spellings.extend(forms.map(|form| form.parts.iter().map(|part| part.item).collect()));
        spellings.iter().find_map(|items| self.positions(id, items, from))
    }

    fn positions(
        &mut self,
        id: JudgmentId,
        items: &[Item],
        mut end: usize,
    ) -> Option<(SmallVec<[AstId; 4]>, usize)> {
        let positions = self.grammar.spec.judgment(id).positions;
        let mut slots: SmallVec<[AstId; 4]> = smallvec![0; positions.len()];
        for (number, item) in items.iter().enumerate() {
            let (Item::Hole { meta, .. } | Item::Data(meta, _) | Item::Structure(meta, _)) = *item
            else {
                let Item::Literal(literal) = *item else { return None };
                end = self.literal(literal, end)?;
                continue;
            };
            let (position, at) = (&positions[usize::from(meta)], self.skip(end));
            let stop = match items.get(number + 1) {
                Some(Item::Literal(literal)) => Stop::at(*literal),
                _ => Stop::End,
            };
            (slots[usize::from(meta)], end) = match self.word(at) {
                "_" if !position.input => (self.forest.add(Ast::Unknown), at + 1),
                "_" => {
                    return self
                        .fail(at, position.kind.sort().map_or(Expected::Name, Expected::Sort));
                }
                _ => self.argument(position.kind, stop, at)?,
            };
        }
        self.ends_at(end).then_some((slots, end))
    }
}

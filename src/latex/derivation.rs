//! A derivation as a tree of inferences. TeX splits it to fit the line, and here it is only cut
//! into what TeX has room for.

use super::claims::{COMMA, bare_binders, sequent};
use super::formula::{Formula, Writer, inference, rows};
use super::style::Style;
use crate::pictures::outline::{Outline, Outliner};
use redmon_runtime::untyped::spec::{Hypothesis, JudgmentId};
use redmon_runtime::untyped::text::{Outside, Printer, Scoped, Token, elide};
use redmon_runtime::untyped::{Args, Node, Proof, Theory, deep};

/// About the most inferences that are shown, and the most premises or assumptions of one.
const INFERENCES: u64 = 1000;
const PREMISES: usize = 100;
const ASSUMPTIONS: usize = 20;

/// The most nodes shown of a term, the most width of a claim, and that of all claims together.
const NODES: u64 = 300;
const CLAIM: usize = 800;
const CLAIMS: usize = 200_000;

/// The most levels and the most source in one tree.
const HEIGHT: usize = 20;
const BYTES: usize = 20_000;

/// A wider context is given a name.
const CONTEXT: usize = 20;

pub fn derivation(theory: &'static Theory, proof: &Proof) -> String {
    let style = Style::of(theory.spec);
    let mut scope = Scoped::new(&style.grammar);
    proof.args().iter().for_each(|arg| scope.reserve(arg));
    let room = CLAIM.min(CLAIMS / proof.size().min(INFERENCES) as usize);
    let write = |scope: &Scoped<'_>, proof: &Proof| {
        let latex = claim(style, scope.names(), (proof.judgment(), proof.args()), room).source;
        let is_hypothetical = style.is_hypothetical[usize::from(proof.judgment())];
        Conclusion {
            latex,
            sequent: is_hypothetical.then(|| (proof.clone(), scope.names().to_vec())),
        }
    };
    let outline =
        Outliner { scope: &mut scope, inferences: INFERENCES, write: &write }.outline(proof);
    let mut parts = Parts { theory, style, room, trees: Vec::new(), contexts: Vec::new() };
    let whole = parts.tree(outline, &Formula::default());
    parts.finish(&whole)
}

/// A call of a function, with its result as the last of `args`.
#[cfg(feature = "cli")]
pub fn call(style: &Style, function: JudgmentId, args: &[Node]) -> String {
    rows([[String::new(), claim(style, &[], (function, args), 2 * CLAIM).source]])
}

/// A claim with as many of its nodes as there is `room` for.
fn claim(
    style: &Style,
    names: &[Outside],
    (id, args): (JudgmentId, &[Node]),
    room: usize,
) -> Formula {
    let mut nodes = NODES;
    loop {
        let mut args: Args = args.iter().map(|arg| elide(arg, nodes)).collect();
        let result = style.spec.is_function(id).then(|| args.pop()).flatten();
        let mut writer = Writer::default();
        let mut out = Printer::new(&style.grammar, &mut writer).under(names);
        if let Some(result) = &result {
            out.term(&Node::op(style.call(id), args.clone(), Default::default()));
            out.spaced(Token::Punctuation, "=");
            out.argument(result, style.spec.judgment(id).positions[args.len()].kind);
        } else {
            out.claim(id, &args);
        }
        let formula = writer.finish();
        if formula.width <= room || nodes == 1 {
            return formula;
        }
        let about_twice = 2 * nodes * room as u64 / formula.width as u64;
        nodes = about_twice.min(nodes * 3 / 4).max(1);
    }
}

struct Conclusion {
    latex: String,
    /// If assumptions can bear on it: its derivation, and the binders around that.
    sequent: Option<(Proof, Vec<Outside>)>,
}

/// Inferences, or with no height the name of some.
struct Tree {
    source: String,
    height: usize,
}

/// What is set apart from a derivation, each before its first use.
struct Parts {
    theory: &'static Theory,
    style: &'static Style,
    room: usize,
    trees: Vec<String>,
    contexts: Vec<String>,
}

impl Parts {
    fn tree(&mut self, outline: Outline<Conclusion>, context: &Formula) -> Tree {
        let Outline { conclusion, rule, mut premises, mut omitted } = outline;
        let contexts = self.contexts_of(&conclusion, &premises, omitted == 0, context);
        let hidden = premises.split_off(premises.len().min(PREMISES));
        omitted = hidden.iter().map(size).fold(omitted, u64::saturating_add);
        let premises = premises.into_iter().zip(&contexts);
        let mut trees: Vec<_> =
            premises.map(|(premise, context)| deep(|| self.tree(premise, context))).collect();
        loop {
            let is_long = trees.iter().map(|tree| tree.source.len()).sum::<usize>() > BYTES;
            let excess =
                trees.iter_mut().filter(|it| it.height >= HEIGHT || (is_long && it.height > 0));
            let Some(largest) = excess.max_by_key(|tree| tree.source.len()) else { break };
            self.trees.push(std::mem::take(&mut largest.source));
            *largest = Tree { source: format!(r"\redmonpart{{{}}}", self.trees.len()), height: 0 };
        }
        let height = 1 + trees.iter().map(|tree| tree.height).max().unwrap_or(0);
        let premise = |tree: Tree| {
            if tree.height == 0 {
                tree.source
            } else {
                format!(r"\redmonpremise{{{}}}", tree.source)
            }
        };
        let gap =
            (omitted > 0).then(|| format!(r"{{\cdots}}\;\textrm{{\footnotesize {omitted} more}}"));
        let premises = Vec::from_iter(trees.into_iter().map(premise).chain(gap));
        let latex = match conclusion.sequent {
            Some(_) => sequent(
                &Vec::from_iter((context.width > 0).then(|| context.source.clone())),
                &conclusion.latex,
            ),
            None => conclusion.latex,
        };
        Tree { source: inference(rule, &premises, &latex), height }
    }

    /// The context of each premise that is shown. Only those that `are_direct` have assumptions to add.
    fn contexts_of(
        &mut self,
        conclusion: &Conclusion,
        premises: &[Outline<Conclusion>],
        are_direct: bool,
        outer: &Formula,
    ) -> Vec<Formula> {
        let proof = conclusion.sequent.as_ref().map(|(proof, _)| proof).filter(|_| are_direct);
        let mut grants = proof
            .into_iter()
            .flat_map(|it| it.children().map(|(_, part)| part).zip(self.theory.grants(it)));
        let added = Vec::from_iter(premises.iter().take(PREMISES).map(|premise| {
            let (granted, (_, names)) = (grants.next(), premise.conclusion.sequent.as_ref()?);
            let gap = || vec![Formula { source: r"\ldots".to_owned(), width: 2 }];
            Some(granted.map_or_else(gap, |(part, claims)| self.entries(part, &claims, names)))
        }));
        added.into_iter().map(|entries| self.extended(outer, entries.unwrap_or_default())).collect()
    }

    /// What a premise adds to the context: its binders that nothing is assumed of, and its assumptions.
    fn entries(
        &self,
        part: &Hypothesis,
        claims: &[(JudgmentId, Args)],
        names: &[Outside],
    ) -> Vec<Formula> {
        let own = part.context.iter().zip(&names[names.len() - part.context.len()..]);
        let bare = own
            .filter(|(binder, _)| bare_binders(part).any(|it| it == **binder))
            .flat_map(|(_, names)| names);
        let bare = bare.map(|name| {
            self.style.formula(&[], |mut out| out.token(Token::Variable, name.as_str()))
        });
        let assumed =
            claims.iter().map(|(id, args)| claim(self.style, names, (*id, args), self.room / 2));
        bare.chain(assumed).take(ASSUMPTIONS + 1).collect()
    }

    fn extended(&mut self, outer: &Formula, mut entries: Vec<Formula>) -> Formula {
        if entries.is_empty() {
            return outer.clone();
        }
        if let Some(rest) = entries.get_mut(ASSUMPTIONS) {
            rest.source = r"\ldots".to_owned();
        }
        let all = || [outer].into_iter().filter(|it| it.width > 0).chain(&entries);
        let source = Vec::from_iter(all().map(|it| it.source.as_str())).join(COMMA);
        let width = all().map(|it| it.width + 2).sum::<usize>() - 2;
        if width <= CONTEXT {
            return Formula { source, width };
        }
        let number = self.contexts.iter().position(|it| *it == source).unwrap_or_else(|| {
            self.contexts.push(source);
            self.contexts.len() - 1
        });
        Formula { source: gamma(number), width: 2 }
    }

    /// Parts and contexts are numbered on through a document, so that no two have one name.
    fn finish(self, whole: &Tree) -> String {
        let contexts = self.contexts.iter().enumerate();
        let mut source =
            rows(contexts.map(|(number, entries)| [gamma(number), format!(r"\;{{=}}\;{entries}")]));
        for (tree, key) in self.trees.iter().zip(1..) {
            source += &format!("\\redmontree{{{key}}}{{{tree}}}\n");
        }
        source += &format!("\\redmontree{{}}{{{}}}\n", whole.source);
        if !self.contexts.is_empty() {
            source += &format!("\\addtocounter{{redmongamma}}{{{}}}\n", self.contexts.len());
        }
        source
    }
}

fn gamma(number: usize) -> String {
    format!(r"\redmongamma{{{}}}", number + 1)
}

/// How many inferences an outline stands for.
fn size(outline: &Outline<Conclusion>) -> u64 {
    let premises = outline.premises.iter().map(|premise| deep(|| size(premise)));
    premises.fold(outline.omitted.saturating_add(1), u64::saturating_add)
}

//! What the sorts, the types of data and the judgments of the source become.

use crate::diagnostics::{Diagnostics, Reported, Result, suggest};
use crate::resolve::{Arg, Binds, Kind, Signature};
use crate::syntax::{Line, Name};

/// Each is by the source's numbers. What is erased has no image.
pub struct Mapping {
    pub sorts: Vec<Option<usize>>,
    pub judgments: Vec<Option<usize>>,
    pub data: Vec<usize>,
    /// How many types the target has itself.
    pub target_data: usize,
}

impl Mapping {
    pub(super) fn new(
        name: &Name,
        source: &Signature,
        (target_name, target): (&str, &mut Signature),
        lines: &[Line],
        errors: &mut Diagnostics,
    ) -> Result<Mapping> {
        let count = errors.count();
        let (said, erased) =
            (said_sorts(source, target, lines, errors), erased(source, lines, errors));
        let sort = |(id, said): (usize, Option<(&Name, usize)>)| {
            let own = &source.sorts[id].name;
            let is_erased = erased.iter().any(|(it, name)| *it == id && *name == own);
            match (said, target.sorts.iter().position(|it| it.name == *own)) {
                (Some((name, _)), _) if is_erased => {
                    errors.fail(name.span, format!("`{own}` is erased too; remove one of the two"))
                }
                _ if is_erased => Ok(None),
                (Some((_, sort)), _) | (_, Some(sort)) => Ok(Some(sort)),
                (None, None) => errors.fail(name.span, format!(
                    "`{target_name}` has no sort `{own}`; add `sort {own} => {};` or `erase {own};`",
                    target.sorts[0].name
                )),
            }
        };
        let sorts = Vec::from_iter(said.into_iter().enumerate().map(sort));
        let sorts = sorts.into_iter().collect::<Result<Vec<_>>>()?;
        if errors.count() > count {
            return Err(Reported);
        }
        let target_data = target.data.len();
        let mut mapping =
            Mapping { sorts, judgments: Vec::new(), data: data(source, target), target_data };
        let modelled: Vec<_> = source.modelled().collect();
        for id in 0..source.judgments.len() {
            let image = match mapping.judgment(source, (target_name, target), id) {
                _ if erased.iter().any(|(it, _)| *it == id) => None,
                Ok(image) => image,
                Err(problem) => {
                    modelled.contains(&id).then(|| errors.report(name.span, problem));
                    None
                }
            };
            mapping.judgments.push(image);
        }
        Ok(mapping)
    }

    fn judgment(
        &self,
        source: &Signature,
        (target_name, target): (&str, &Signature),
        id: usize,
    ) -> std::result::Result<Option<usize>, String> {
        if source.is_step(id) {
            return Ok(self.sorts[id]);
        }
        let (own, name) = (&source.judgments[id].positions, &source.judgments[id].name);
        let Some(image) = target.find_judgment(name) else {
            return Err(format!(
                "`{target_name}` has no judgment `{name}`; declare it there, or add `erase {name};`"
            ));
        };
        let theirs = &target.judgments[image].positions;
        // An assumption is about a variable at an input, which has to stay one.
        let fits = |(a, b): (&(bool, Kind), &(bool, Kind))| {
            self.kind(a.1) == Some(b.1) && (a.0 == b.0 || !source.is_assumed(id))
        };
        if own.len() == theirs.len() && own.iter().zip(theirs).all(fits) {
            return Ok(Some(image));
        }
        Err(format!(
            "the images of the positions of `{}` are not those of `{}` in `{target_name}`; map their sorts, or add `erase {name};`",
            source.judgment_declaration(id),
            target.judgment_declaration(image)
        ))
    }

    /// A sequence or a map of what is erased is erased with it.
    pub fn kind(&self, kind: Kind) -> Option<Kind> {
        Some(match kind {
            Kind::Sort(sort) => Kind::Sort(self.sorts[sort]?),
            Kind::Data(data) => Kind::Data(self.data[data]),
            Kind::List(element) => self.kind(*element)?.list(),
            Kind::Map(keys, value) => self.kind(*value)?.map(self.data[keys]),
            Kind::Names => Kind::Names,
        })
    }

    /// The arguments that are not erased, each with its position, and without its erased binders.
    pub fn arguments(&self, args: &[Arg]) -> Vec<(usize, Arg)> {
        let mut kept = Vec::new();
        for (at, arg) in args.iter().enumerate().filter(|(_, arg)| arg.kind != Kind::Names) {
            let Some(kind) = self.kind(arg.kind) else { continue };
            let image = |binds: &Binds| Some(Binds { sort: self.sorts[binds.sort]?, ..*binds });
            let groups = arg.groups();
            let names = (at - groups.len()..).zip(groups);
            let names = names.filter(|(_, binder)| image(&arg.binders[*binder]).is_some());
            kept.extend(names.map(|(at, _)| (at, args[at].clone())));
            kept.push((at, Arg { binders: arg.binders.iter().filter_map(image).collect(), kind }));
        }
        kept
    }
}

/// By sort, what a `sort` line maps it to.
fn said_sorts<'a>(
    source: &Signature,
    target: &Signature,
    lines: &'a [Line],
    errors: &mut Diagnostics,
) -> Vec<Option<(&'a Name, usize)>> {
    let mut said = vec![None; source.sorts.len()];
    for line in lines {
        let Line::Sort(from, to) = line else { continue };
        let mut find = |signature: &Signature, name: &Name, side| {
            let names = || signature.sorts.iter().map(|it| &it.name.text);
            names().position(|it| *it == name.text).ok_or_else(|| {
                let mend = suggest(
                    &name.text,
                    names(),
                    &format!("it has `{}`", Vec::from_iter(names().cloned()).join("`, `")),
                );
                errors.report(name.span, format!("the {side} has no sort `{name}`{mend}"))
            })
        };
        if let (Ok(own), Ok(image)) = (find(source, from, "source"), find(target, to, "target"))
            && said[own].replace((from, image)).is_some()
        {
            errors.report(from.span, format!("`{from}` is mapped twice; remove one"));
        }
    }
    said
}

/// The judgments that are erased, where a sort counts as its `~>`.
fn erased<'a>(
    source: &Signature,
    lines: &'a [Line],
    errors: &mut Diagnostics,
) -> Vec<(usize, &'a Name)> {
    let steps = (0..source.sorts.len()).map(|sort| (sort, source.witness_name(sort)));
    let known: Vec<_> =
        source.judgments.iter().map(|it| it.name.text.clone()).enumerate().chain(steps).collect();
    let names =
        lines.iter().flat_map(|line| if let Line::Erase(names) = line { &names[..] } else { &[] });
    let find = |name: &'a Name| {
        let found = known.iter().find(|(_, own)| *own == name.text);
        if found.is_none() {
            let mend =
                suggest(&name.text, known.iter().map(|it| &it.1), "name a sort or a judgment");
            errors.report(name.span, format!("the source has no `{name}` to erase{mend}"));
        }
        Some((found?.0, name))
    };
    names.filter_map(find).collect()
}

/// Types go by the last name of their paths, and rustc is asked whether they are the same. The target
/// gets those that it lacks, for the Rust code of clauses.
fn data(source: &Signature, target: &mut Signature) -> Vec<usize> {
    let mut images = Vec::new();
    let declared = target.data.len();
    for (id, code) in source.data.iter().enumerate() {
        let text = code.to_string();
        let last = text.rsplit("::").next().unwrap_or_default().trim();
        let known = &target.data[..declared];
        let found = (known.iter().position(|it| it.spelling() == code.spelling()))
            .or_else(|| known.iter().position(|it| it.is_type(last)));
        let image = found.unwrap_or(target.data.len());
        target.data.extend(found.is_none().then(|| code.clone()));
        target
            .keys
            .extend((source.keys.contains(&id) && !target.keys.contains(&image)).then_some(image));
        images.push(image);
    }
    images
}

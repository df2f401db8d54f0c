//! Sorts. All but `Bool` and `Int` are entries of one table.

use super::symbols::quote_symbol;
use super::tuning::MAX_SORT_SIZE;
use crate::base::{Map, Set, handle};
use crate::num::Int;
use std::sync::Arc;

/// The sort of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Sort {
    /// Truth values.
    Bool,
    /// Integers.
    Int,
    /// Any other sort, of the solver that made it.
    Other(SortId),
}

impl std::fmt::Display for Sort {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Debug::fmt(self, f)
    }
}

/// A declared sort, or one of arrays, of a datatype, of reals or of bit-vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SortId(u16);

handle! {
    /// A sort symbol that was declared, with constructors or without.
    Family
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Structure {
    /// In the definition of a sort symbol, its parameter at this position.
    Parameter(usize),
    /// The sorts of the indices and of the elements.
    Array([Sort; 2]),
    Instance(Family, Vec<Sort>),
    Real,
    BitVector(u16),
    /// A sort of another theory, by its text and the sorts that it is applied to. Its terms are only equal or not.
    Named(Box<str>, Vec<Sort>),
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: Box<str>,
    /// Each with its selector's name.
    pub fields: Vec<(Box<str>, Sort)>,
}

/// What is worked out for a datatype whose parameters are all given.
#[derive(Clone, Debug, Default)]
pub struct Datatype {
    /// By constructor.
    pub fields: Vec<Vec<Sort>>,
    /// A constructor with which a value can be built from earlier ones.
    pub base: usize,
    /// Whether its values can be nested to any depth.
    pub is_recursive: bool,
    is_finite: bool,
    is_opaque: bool,
    has_inexact_field: bool,
}

#[derive(Clone, Debug)]
struct Entry {
    structure: Structure,
    /// How many sorts it is written with. The limit on this bounds all recursion on sorts.
    size: usize,
    is_generic: bool,
    datatype: Option<Datatype>,
}

#[derive(Clone, Debug, Default)]
pub struct Sorts {
    entries: Vec<Entry>,
    index: Map<Structure, SortId>,
    families: Vec<(Box<str>, Vec<Constructor>)>,
    /// How many entries [`Self::complete`] has seen.
    completed: usize,
}

/// The table, which is copied only if it changes while a search or a model shares it.
pub struct SortsMut<'a>(pub &'a mut Arc<Sorts>);

impl SortsMut<'_> {
    pub fn read(&self) -> &Sorts {
        self.0
    }

    pub fn edit(&mut self) -> &mut Sorts {
        Arc::make_mut(self.0)
    }

    pub fn intern(&mut self, structure: Structure) -> Result<Sort, String> {
        self.0
            .index
            .get(&structure)
            .copied()
            .map_or_else(|| self.edit().intern(structure), |id| Ok(Sort::Other(id)))
    }
}

impl Structure {
    /// A sort that no script can name. It is made when a script first uses something that the proof checker does not
    /// read, and like any sort it goes when that scope is popped.
    pub fn extension() -> Self {
        Self::Named("Extension".into(), Vec::new())
    }

    pub fn parts(&self) -> &[Sort] {
        match self {
            Self::Array(parts) => parts,
            Self::Instance(_, parts) | Self::Named(_, parts) => parts,
            _ => &[],
        }
    }
}

impl Datatype {
    /// The number that stands for a constructor. That of the base is 0, which the arithmetic tries first.
    pub fn tag(&self, constructor: usize) -> usize {
        (constructor + self.fields.len() - self.base) % self.fields.len()
    }
}

impl Sorts {
    fn entry(&self, sort: Sort) -> Option<&Entry> {
        if let Sort::Other(SortId(id)) = sort { self.entries.get(usize::from(id)) } else { None }
    }

    pub fn structure(&self, sort: Sort) -> Option<&Structure> {
        self.entry(sort).map(|entry| &entry.structure)
    }

    pub fn find(&self, structure: &Structure) -> Option<Sort> {
        self.index.get(structure).copied().map(Sort::Other)
    }

    pub fn as_array(&self, sort: Sort) -> Option<[Sort; 2]> {
        if let Structure::Array(parts) = self.structure(sort)? { Some(*parts) } else { None }
    }

    pub fn as_datatype(&self, sort: Sort) -> Option<&Datatype> {
        self.entry(sort)?.datatype.as_ref()
    }

    pub fn family(&self, sort: Sort) -> Option<Family> {
        if let Structure::Instance(family, _) = self.structure(sort)? { Some(*family) } else { None }
    }

    /// Whether `sort` is what `declare-sort` made for this name.
    pub fn is_declared_as(&self, sort: Sort, name: &str) -> bool {
        self.family(sort)
            .map(|family| &self.families[family.index()])
            .is_some_and(|family| *family.0 == *name && family.1.is_empty())
    }

    /// The greatest number that stands for a value of `Bool` or of bit-vectors. The least is 0.
    pub fn greatest(&self, sort: Sort) -> Option<Int> {
        if sort == Sort::Bool {
            Some(Int::ONE)
        } else {
            self.width(sort).map(|width| Int::from(2).pow(width.into()) - 1)
        }
    }

    pub fn is_real(&self, sort: Sort) -> bool {
        self.structure(sort) == Some(&Structure::Real)
    }

    pub fn width(&self, sort: Sort) -> Option<u16> {
        if let Structure::BitVector(width) = self.structure(sort)? { Some(*width) } else { None }
    }

    /// Whether its values are *objects*, which are only equal or not. The search has all others as numbers.
    pub fn is_object(&self, sort: Sort) -> bool {
        matches!(
            self.structure(sort),
            Some(Structure::Array(_) | Structure::Instance(..) | Structure::Named(..))
        )
    }

    /// How many values it has, if it is `Bool` or an enumeration.
    pub fn enumerated(&self, sort: Sort) -> Option<usize> {
        let fields = self
            .as_datatype(sort)
            .map(|datatype| &datatype.fields)
            .filter(|fields| fields.iter().all(Vec::is_empty));
        if sort == Sort::Bool { Some(2) } else { fields.map(Vec::len) }
    }

    fn is_finite(&self, sort: Sort) -> bool {
        match self.structure(sort) {
            Some(Structure::Array([_, element])) => self.is_finite(*element),
            _ => {
                sort == Sort::Bool
                    || self.width(sort).is_some()
                    || self.as_datatype(sort).is_some_and(|datatype| datatype.is_finite)
            }
        }
    }

    /// Whether models cannot hold its values, so that no `sat` may rest on a term of it.
    pub fn is_opaque(&self, sort: Sort) -> bool {
        match self.structure(sort) {
            Some(Structure::Array([index, _]))
                if self.is_finite(*index) && self.enumerated(*index).is_none() =>
            {
                true
            }
            Some(Structure::Real | Structure::BitVector(_) | Structure::Named(..)) => true,
            _ if self.as_datatype(sort).is_some_and(|datatype| datatype.is_opaque) => true,
            other => {
                other.is_some_and(|structure| structure.parts().iter().any(|&part| self.is_opaque(part)))
            }
        }
    }

    /// Whether each number of a model stands for one value of the sort, and different numbers for different values.
    /// That fails for strings and floats, and for an array whose stores might cover all its indices unnoticed.
    pub fn has_exact_values(&self, sort: Sort) -> bool {
        match self.structure(sort) {
            None => true,
            Some(Structure::Named(..)) => false,
            Some(Structure::Array([index, _]))
                if self.is_finite(*index)
                    && self.enumerated(*index).is_none()
                    && self.width(*index).is_none() =>
            {
                false
            }
            Some(structure) => {
                structure.parts().iter().all(|&part| self.has_exact_values(part))
                    && self.as_datatype(sort).is_none_or(|datatype| !datatype.has_inexact_field)
            }
        }
    }

    pub fn intern(&mut self, structure: Structure) -> Result<Sort, String> {
        if let Some(&id) = self.index.get(&structure) {
            return Ok(Sort::Other(id));
        }
        let parts = || structure.parts().iter().map(|&part| self.entry(part));
        let size = 1 + parts().map(|part| part.map_or(1, |part| part.size)).sum::<usize>();
        let is_generic =
            matches!(structure, Structure::Parameter(_)) || parts().flatten().any(|part| part.is_generic);
        let id = u16::try_from(self.entries.len())
            .map_err(|_| format!("limit exceeded: more than {} sorts", u16::MAX))?;
        if size > MAX_SORT_SIZE {
            return Err(format!("limit exceeded: a sort has more than {MAX_SORT_SIZE} parts"));
        }
        self.index.insert(structure.clone(), SortId(id));
        self.entries.push(Entry { structure, size, is_generic, datatype: None });
        Ok(Sort::Other(SortId(id)))
    }

    /// A new sort symbol, and its instance for its own parameters.
    pub fn declare(&mut self, name: &str, arity: usize) -> Result<(Family, Sort), String> {
        let parameters = (0..arity.min(MAX_SORT_SIZE))
            .map(|i| self.intern(Structure::Parameter(i)))
            .collect::<Result<_, _>>()?;
        let family = Family::new(self.families.len());
        self.families.push((name.into(), Vec::new()));
        Ok((family, self.intern(Structure::Instance(family, parameters))?))
    }

    pub fn constructors(&self, family: Family) -> &[Constructor] {
        &self.families[family.index()].1
    }

    pub fn set_constructors(&mut self, family: Family, constructors: Vec<Constructor>) {
        self.families[family.index()].1 = constructors;
    }

    /// `sort` with `arguments` for its parameters.
    pub fn substitute(&mut self, sort: Sort, arguments: &[Sort]) -> Result<Sort, String> {
        let Some(mut structure) =
            self.entry(sort).filter(|entry| entry.is_generic).map(|entry| entry.structure.clone())
        else {
            return Ok(sort);
        };
        let parts = match &mut structure {
            Structure::Parameter(position) => return Ok(arguments[*position]),
            Structure::Array(parts) => &mut parts[..],
            Structure::Instance(_, parts) | Structure::Named(_, parts) => parts,
            _ => &mut [],
        };
        for part in parts {
            *part = self.substitute(*part, arguments)?;
        }
        self.intern(structure)
    }

    /// Fills in the `arguments` that make `generic` into `sort`, as far as the two agree.
    pub fn infer(&self, generic: Sort, sort: Sort, arguments: &mut [Option<Sort>]) {
        match (self.structure(generic), self.structure(sort)) {
            (Some(Structure::Parameter(position)), _) => _ = arguments[*position].get_or_insert(sort),
            (Some(a), Some(b)) => {
                a.parts().iter().zip(b.parts()).for_each(|(&a, &b)| self.infer(a, b, arguments))
            }
            _ => {}
        }
    }

    /// Whether a datatype holds itself within an array. Ranks cannot rule out a cycle through that. Only the sorts from
    /// the `first`-th on can lead back to it.
    fn nests_in_array(&self, datatype: Sort, first: usize) -> bool {
        let is_new = |sort: Sort| matches!(sort, Sort::Other(SortId(id)) if usize::from(id) >= first);
        // Each entry is a sort, with whether the way to it has passed through an array.
        let mut stack = vec![(datatype, false)];
        let mut seen = Set::default();
        while let Some((sort, is_in_array)) = stack.pop() {
            if sort == datatype && is_in_array {
                return true;
            } else if !is_new(sort) || !seen.insert((sort, is_in_array)) {
                continue;
            }
            if let Some(parts) = self.as_array(sort) {
                stack.extend(parts.map(|part| (part, true)));
            } else if let Some(inner) = self.as_datatype(sort) {
                stack.extend(inner.fields.iter().flatten().map(|&field| (field, is_in_array)));
            }
        }
        false
    }

    /// Marks those of the `new` datatypes that are opaque, or have an inexact field. They may hold each other, so
    /// the marks spread until none changes.
    fn mark_opaque(&mut self, new: &[(usize, Datatype)], first: usize) {
        let has_new_array =
            self.entries[first..].iter().any(|entry| matches!(entry.structure, Structure::Array(_)));
        let nests = |&(id, _): &(usize, Datatype)| {
            has_new_array && self.nests_in_array(Sort::Other(SortId(id as u16)), first)
        };
        let nested: Vec<bool> = new.iter().map(nests).collect();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for ((id, datatype), &is_nested) in new.iter().zip(&nested) {
                let fields = || datatype.fields.iter().flatten();
                let is_opaque = is_nested || fields().any(|&field| self.is_opaque(field));
                let has_inexact_field = fields().any(|&field| !self.has_exact_values(field));
                if let Some(own) = &mut self.entries[*id].datatype {
                    has_changed |= own.is_opaque != is_opaque || own.has_inexact_field != has_inexact_field;
                    own.is_opaque = is_opaque;
                    own.has_inexact_field = has_inexact_field;
                }
            }
        }
    }

    /// Works out the datatypes among the new sorts. After an error, those must be removed.
    pub fn complete(&mut self) -> Result<(), String> {
        let (mut open, start, mut next) = (Vec::new(), self.completed, self.completed);
        while let Some(entry) = self.entries.get(next).cloned() {
            if let (Structure::Instance(family, arguments), false) = (entry.structure, entry.is_generic) {
                let mut fields: Vec<Vec<Sort>> = self
                    .constructors(family)
                    .iter()
                    .map(|constructor| constructor.fields.iter().map(|field| field.1).collect())
                    .collect();
                for field in fields.iter_mut().flatten() {
                    *field = self.substitute(*field, &arguments)?;
                }
                open.extend(
                    (!fields.is_empty())
                        .then_some((next, Datatype { fields, is_recursive: true, ..Datatype::default() })),
                );
            }
            next += 1;
        }
        self.completed = next;
        // Each property is a least fixed point, and each pass that changes something settles a datatype.
        let mut unfounded: Set<usize> = open.iter().map(|pair| pair.0).collect();
        for _ in 0..=open.len() {
            let before = open.iter().filter(|pair| pair.1.is_recursive).count() + unfounded.len();
            for (id, datatype) in &mut open {
                let innermost = |&sort: &Sort| {
                    std::iter::successors(Some(sort), |&sort| Some(self.as_array(sort)?[1]))
                        .last()
                        .unwrap_or(sort)
                };
                let is_founded = |sort: Sort| !matches!(sort, Sort::Other(SortId(id)) if unfounded.contains(&usize::from(id)));
                let is_shallow = |sort: Sort| {
                    is_founded(sort) && self.as_datatype(sort).is_none_or(|inner| !inner.is_recursive)
                };
                datatype.is_recursive = !datatype.fields.iter().flatten().map(innermost).all(is_shallow);
                datatype.is_finite = !datatype.is_recursive
                    && datatype.fields.iter().flatten().all(|&field| self.is_finite(field));
                if let Some(base) =
                    datatype.fields.iter().position(|fields| fields.iter().map(innermost).all(is_founded))
                    && unfounded.remove(id)
                {
                    datatype.base = base;
                }
                self.entries[*id].datatype = Some(datatype.clone());
            }
            if before == open.iter().filter(|pair| pair.1.is_recursive).count() + unfounded.len() {
                break;
            }
        }
        self.mark_opaque(&open, start);
        unfounded.into_iter().min().map_or(Ok(()), |id| {
            Err(format!("the datatype {} has no finite value", self.name(Sort::Other(SortId(id as u16)))))
        })
    }

    /// As SMT-LIB writes it.
    pub fn name(&self, sort: Sort) -> String {
        let (head, parts) = match self.structure(sort) {
            None => return sort.to_string(),
            Some(Structure::Parameter(position)) => return format!("T{position}"),
            Some(Structure::Named(text, parts)) => ((**text).into(), &parts[..]),
            Some(Structure::Real) => return "Real".into(),
            Some(Structure::BitVector(width)) => return format!("(_ BitVec {width})"),
            Some(Structure::Array(parts)) => ("Array".into(), &parts[..]),
            Some(Structure::Instance(family, parts)) => {
                (quote_symbol(&self.families[family.index()].0), &parts[..])
            }
        };
        let parts: String = parts.iter().map(|&part| format!(" {}", self.name(part))).collect();
        if parts.is_empty() { head.into_owned() } else { format!("({head}{parts})") }
    }

    /// The names of all constructors and selectors.
    pub fn member_names(&self) -> impl Iterator<Item = &str> {
        let constructors = self.families.iter().flat_map(|family| &family.1);
        constructors.flat_map(|constructor| {
            constructor.fields.iter().map(|field| &*field.0).chain([&*constructor.name])
        })
    }

    /// The commands that declare the sort symbols, if none has parameters or refers to a later one.
    pub fn declarations(&self) -> String {
        let variant = |constructor: &Constructor| {
            let fields = constructor
                .fields
                .iter()
                .map(|(name, sort)| format!(" ({} {})", quote_symbol(name), self.name(*sort)));
            format!("({}{})", quote_symbol(&constructor.name), fields.collect::<String>())
        };
        let declaration = |(name, constructors): &(Box<str>, Vec<Constructor>)| match &constructors[..] {
            [] => format!("(declare-sort {} 0)\n", quote_symbol(name)),
            all => format!(
                "(declare-datatype {} ({}))\n",
                quote_symbol(name),
                all.iter().map(variant).collect::<Vec<_>>().join(" ")
            ),
        };
        self.families.iter().map(declaration).collect()
    }

    pub fn mark(&self) -> [usize; 2] {
        [self.entries.len(), self.families.len()]
    }

    pub fn truncate(&mut self, [entries, families]: [usize; 2]) {
        self.entries.drain(entries..).for_each(|entry| _ = self.index.remove(&entry.structure));
        self.families.truncate(families);
        self.completed = self.completed.min(entries);
    }
}

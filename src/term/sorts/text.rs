//! Sorts and their declarations as SMT-LIB text, for error messages, models and the scripts that `ScriptWriter` writes.

use super::{Constructor, FamilyDeclaration, Field, Sort, Sorts, Structure};
use crate::term::symbols::quote_symbol;

impl Sorts {
    /// The sort as SMT-LIB writes it, such as `(Array Int Bool)`. The parameters of a generic sort are `T0`, `T1` and
    /// so on.
    pub fn name(&self, sort: Sort) -> String {
        let Some(structure) = self.structure(sort) else { return sort.to_string() };
        let head = match structure {
            Structure::Parameter(position) => format!("T{position}"),
            Structure::Named(text, _) => text.to_string(),
            Structure::Real => "Real".into(),
            Structure::BitVector(width) => format!("(_ BitVec {width})"),
            Structure::Array { .. } => "Array".into(),
            Structure::Instance(family, _) => quote_symbol(&self.families[*family].name).into_owned(),
        };
        let parts: String = structure.parts().map(|part| format!(" {}", self.name(part))).collect();
        if parts.is_empty() { head } else { format!("({head}{parts})") }
    }

    /// The names of all constructors and selectors.
    pub fn member_names(&self) -> impl Iterator<Item = &str> {
        let constructors = self.families.iter().flat_map(|family| &family.constructors);
        constructors.flat_map(|constructor| {
            let selectors = constructor.fields.iter().map(|field| &*field.selector);
            selectors.chain([&*constructor.name])
        })
    }

    /// A `declare-sort` or a `declare-datatype` for each declared sort symbol. The text is right only if no symbol has
    /// parameters or refers to a later one, and that is not checked.
    pub fn declarations(&self) -> String {
        let mut text = String::new();
        for FamilyDeclaration { name, constructors } in self.families.iter() {
            let name = quote_symbol(name);
            if constructors.is_empty() {
                text += &format!("(declare-sort {name} 0)\n");
            } else {
                let all: Vec<String> =
                    constructors.iter().map(|constructor| self.constructor_text(constructor)).collect();
                text += &format!("(declare-datatype {name} ({}))\n", all.join(" "));
            }
        }
        text
    }

    /// The text `(name (selector sort) ...)`.
    fn constructor_text(&self, constructor: &Constructor) -> String {
        let mut text = format!("({}", quote_symbol(&constructor.name));
        for Field { selector, sort } in &constructor.fields {
            text += &format!(" ({} {})", quote_symbol(selector), self.name(*sort));
        }
        text + ")"
    }
}

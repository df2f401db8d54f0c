//! The part of the solver's API that makes declared sorts, arrays and datatypes, and their terms.
//!
//! An operator of these theories is a [`Member`]: a function that comes with a sort, as `select` comes with each array
//! sort and a constructor with its datatype. So each term is made from a member and the sort that it belongs to.

use crate::solver::api::Solver;
use crate::solver::outcome::Error;
use crate::term::{Constructor, Field, Member, NewFamily, Sort, SortsMut, Structure, Term};

/// A constructor's name and its fields, each with its selector's name. A sort of `None` is the datatype itself.
type Variant<'a> = (&'a str, &'a [(&'a str, Option<Sort>)]);

impl Solver {
    /// A new sort, of which nothing is known but that it has values.
    pub fn declare_sort(&mut self, name: &str) -> Result<Sort, Error> {
        let declare = |sorts: &mut SortsMut| Ok(sorts.edit().declare(name, 0)?.generic);
        self.make_sort(declare).map_err(Error::TooLarge)
    }

    /// The sort of arrays from `index` to `element`.
    pub fn array_sort(&mut self, index: Sort, element: Sort) -> Result<Sort, Error> {
        self.make_sort(|sorts| sorts.intern(Structure::Array { index, element })).map_err(Error::TooLarge)
    }

    /// What `array` has at `index`.
    pub fn select(&mut self, array: Term, index: Term) -> Result<Term, Error> {
        self.expect_own(&[array, index])?;
        let sort = self.sort(array);
        Ok(self.terms_mut().member(Member::Select, sort, &[array, index])?)
    }

    /// `array`, but with `element` at `index`.
    pub fn store(&mut self, array: Term, index: Term, element: Term) -> Result<Term, Error> {
        self.expect_own(&[array, index, element])?;
        let sort = self.sort(array);
        Ok(self.terms_mut().member(Member::Store, sort, &[array, index, element])?)
    }

    /// The array of this sort that has `element` everywhere.
    pub fn constant_array(&mut self, sort: Sort, element: Term) -> Result<Term, Error> {
        self.expect_own(&[element])?;
        Ok(self.terms_mut().member(Member::Constant, sort, &[element])?)
    }

    /// A new datatype. Each constructor is a name and its fields, and a field whose sort is `None` is recursive.
    /// The other calls name constructors and fields by their positions here.
    ///
    /// ```
    /// use bezout::{Op, Solver, Sort, Verdict};
    ///
    /// let mut solver = Solver::new();
    /// let cons = [("head", Some(Sort::Int)), ("tail", None)];
    /// let list = solver.declare_datatype("List", &[("nil", &[]), ("cons", &cons)])?;
    /// let (l, seven) = (solver.declare("l", list), solver.int(7));
    /// let nil = solver.construct(list, 0, &[])?;
    /// let single = solver.construct(list, 1, &[seven, nil])?;
    /// let equation = solver.apply(Op::Eq, &[l, single])?;
    /// solver.assert(equation)?;
    /// let (head, is_nil) = (solver.field(l, 1, 0)?, solver.is_made_by(l, 0)?);
    /// assert_eq!(solver.check(), Verdict::Sat);
    /// assert_eq!(solver.value(l)?.to_string(), "(cons 7 nil)");
    /// assert_eq!(solver.value(head)?.to_string(), "7");
    /// assert_eq!(solver.check_assuming(&[is_nil])?, Verdict::Unsat);
    /// assert!(solver.field(l, 0, 0).is_err() && solver.is_made_by(seven, 0).is_err());
    /// # Ok::<(), bezout::Error>(())
    /// ```
    pub fn declare_datatype(&mut self, name: &str, constructors: &[Variant]) -> Result<Sort, Error> {
        // A member holds the positions of its constructor and its field in 16 bits each.
        let most = usize::from(u16::MAX);
        let has_too_many_fields = constructors.iter().any(|(_, fields)| fields.len() > most);
        if constructors.is_empty() || constructors.len() > most || has_too_many_fields {
            return Err(Error::IllFormed(format!(
                "a datatype needs from 1 to {most} constructors, of at most as many fields"
            )));
        }
        let declare = |sorts: &mut SortsMut| {
            // The sort is declared before its constructors, so that their fields can have it.
            let NewFamily { family, generic: datatype } = sorts.edit().declare(name, 0)?;
            let constructors = constructors.iter().map(|variant| constructor_of(variant, datatype)).collect();
            sorts.edit().set_constructors(family, constructors);
            Ok(datatype)
        };
        self.make_sort(declare).map_err(Error::IllFormed)
    }

    /// The value of `datatype` that this constructor makes of `fields`.
    pub fn construct(&mut self, datatype: Sort, constructor: usize, fields: &[Term]) -> Result<Term, Error> {
        self.expect_own(fields)?;
        let member = Member::Construct(self.constructor_position(datatype, constructor)?);
        Ok(self.terms_mut().member(member, datatype, fields)?)
    }

    /// A field of `value`. It is unspecified if another constructor made that.
    pub fn field(&mut self, value: Term, constructor: usize, field: usize) -> Result<Term, Error> {
        self.expect_own(&[value])?;
        let datatype = self.sort(value);
        let constructor = self.constructor_position(datatype, constructor)?;
        let missing = || Error::IllFormed(format!("the constructor has no field {field}"));
        let member = Member::Field { constructor, field: u16::try_from(field).map_err(|_| missing())? };
        self.terms_mut().member(member, datatype, &[value]).map_err(|_| missing())
    }

    /// Whether this constructor made `value`.
    pub fn is_made_by(&mut self, value: Term, constructor: usize) -> Result<Term, Error> {
        self.expect_own(&[value])?;
        let constructor = self.constructor_position(self.sort(value), constructor)?;
        Ok(self.terms_mut().test(constructor, value))
    }

    /// The position `constructor` as a member holds it, if `sort` is a datatype that has such a constructor.
    fn constructor_position(&self, sort: Sort, constructor: usize) -> Result<u16, Error> {
        let sorts = &self.terms().sorts;
        let exists = sorts.as_datatype(sort).is_some_and(|datatype| constructor < datatype.fields.len());
        match u16::try_from(constructor) {
            Ok(position) if exists => Ok(position),
            _ => Err(Error::IllFormed(format!("{} has no constructor {constructor}", sorts.name(sort)))),
        }
    }

    /// Lets `work` make a sort. After an error, which is a message, nothing that it has made remains.
    fn make_sort(
        &mut self,
        work: impl FnOnce(&mut SortsMut) -> Result<Sort, String>,
    ) -> Result<Sort, String> {
        self.terms_mut().make_sorts(work, |message| message)
    }
}

/// The constructor of `datatype` that `variant` describes.
fn constructor_of(variant: &Variant, datatype: Sort) -> Constructor {
    let &(name, fields) = variant;
    let fields = fields
        .iter()
        .map(|&(selector, sort)| Field { selector: selector.into(), sort: sort.unwrap_or(datatype) })
        .collect();
    Constructor { name: name.into(), fields }
}

//! The part of the solver's API that makes declared sorts, arrays and datatypes, and their terms.

use crate::solver::api::Solver;
use crate::solver::outcome::Error;
use crate::term::{Constructor, Member, Sort, SortsMut, Structure, Term};

/// A constructor's name and its fields, each with its selector's name. A sort of `None` is the datatype itself.
type Variant<'a> = (&'a str, &'a [(&'a str, Option<Sort>)]);

impl Solver {
    /// A new sort, of which nothing is known but that it has values.
    pub fn declare_sort(&mut self, name: &str) -> Result<Sort, Error> {
        self.terms_mut()
            .make_sorts(|sorts| Ok(sorts.edit().declare(name, 0)?.1), |message| message)
            .map_err(Error::TooLarge)
    }

    /// The sort of arrays.
    pub fn array_sort(&mut self, index: Sort, element: Sort) -> Result<Sort, Error> {
        self.terms_mut()
            .make_sorts(|sorts| sorts.intern(Structure::Array([index, element])), |message| message)
            .map_err(Error::TooLarge)
    }

    /// What `array` has at `index`.
    pub fn select(&mut self, array: Term, index: Term) -> Result<Term, Error> {
        self.own(&[array, index])?;
        let sort = self.sort(array);
        Ok(self.terms_mut().member(Member::Select, sort, &[array, index])?)
    }

    /// `array`, but with `element` at `index`.
    pub fn store(&mut self, array: Term, index: Term, element: Term) -> Result<Term, Error> {
        self.own(&[array, index, element])?;
        let sort = self.sort(array);
        Ok(self.terms_mut().member(Member::Store, sort, &[array, index, element])?)
    }

    /// The array of this sort that has `element` everywhere.
    pub fn constant_array(&mut self, sort: Sort, element: Term) -> Result<Term, Error> {
        self.own(&[element])?;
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
        let most = usize::from(u16::MAX);
        if !(1..=most).contains(&constructors.len())
            || constructors.iter().any(|variant| variant.1.len() > most)
        {
            return Err(Error::IllFormed(format!(
                "a datatype needs from 1 to {most} constructors, of at most as many fields"
            )));
        }
        let declare = |sorts: &mut SortsMut| {
            let (family, own) = sorts.edit().declare(name, 0)?;
            let constructor = |&(name, fields): &Variant| Constructor {
                name: name.into(),
                fields: fields
                    .iter()
                    .map(|&(selector, sort)| (selector.into(), sort.unwrap_or(own)))
                    .collect(),
            };
            sorts.edit().set_constructors(family, constructors.iter().map(constructor).collect());
            Ok(own)
        };
        self.terms_mut().make_sorts(declare, |message| message).map_err(Error::IllFormed)
    }

    /// The value of `datatype` that this constructor makes of `fields`.
    pub fn construct(&mut self, datatype: Sort, constructor: usize, fields: &[Term]) -> Result<Term, Error> {
        self.own(fields)?;
        let member = Member::Construct(self.position(datatype, constructor)?);
        Ok(self.terms_mut().member(member, datatype, fields)?)
    }

    /// A field of `value`. It is unspecified if another constructor made that.
    pub fn field(&mut self, value: Term, constructor: usize, field: usize) -> Result<Term, Error> {
        self.own(&[value])?;
        let (datatype, missing) =
            (self.sort(value), || Error::IllFormed(format!("the constructor has no field {field}")));
        let member =
            Member::Field(self.position(datatype, constructor)?, field.try_into().map_err(|_| missing())?);
        self.terms_mut().member(member, datatype, &[value]).map_err(|_| missing())
    }

    /// Whether this constructor made `value`.
    pub fn is_made_by(&mut self, value: Term, constructor: usize) -> Result<Term, Error> {
        self.own(&[value])?;
        let constructor = self.position(self.sort(value), constructor)?;
        Ok(self.terms_mut().test(constructor, value))
    }

    fn position(&self, sort: Sort, constructor: usize) -> Result<u16, Error> {
        let sorts = &self.terms().sorts;
        let exists = sorts.as_datatype(sort).is_some_and(|datatype| constructor < datatype.fields.len());
        let missing = || Error::IllFormed(format!("{} has no constructor {constructor}", sorts.name(sort)));
        u16::try_from(constructor).ok().filter(|_| exists).ok_or_else(missing)
    }
}

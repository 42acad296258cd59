//! Helpers for the locals and loops of a lowered process.

use crate::error::RunErrorKind;
use crate::family::Integer;
use crate::fault::raise;
use std::marker::PhantomData;

/// A marker for a type that is some integer, as that of a literal is.
pub fn integer_type<I>(_literal: I) -> PhantomData<I> {
    PhantomData
}

/// Stores an integer whose type the macro cannot name. The marker ties that type to the one `unpack` gives.
#[inline]
#[track_caller]
pub fn pack<I: Integer>(value: I, _: PhantomData<I>) -> i64 {
    i64::try_from(value.wide()).unwrap_or_else(|_| needs_type(value.wide()))
}

#[inline]
#[track_caller]
#[doc(hidden)]
pub fn unpack<I: Integer>(packed: i64, _: PhantomData<I>) -> I {
    Some(I::narrow(packed.into()))
        .filter(|value| value.wide() == packed.into())
        .unwrap_or_else(|| needs_type(packed.into()))
}

#[cold]
#[track_caller]
fn needs_type(value: i128) -> ! {
    raise(RunErrorKind::Overflow, format!("a local holds {value} across a suspension; give it a written type"))
}

/// A range as plain numbers. `more` turns false when a closed range has given its last.
#[doc(hidden)]
pub mod counting {
    use super::Integer;

    #[inline]
    pub fn next<I: Integer>(low: &mut I, high: &mut I, is_closed: bool, more: &mut bool) -> Option<I> {
        let value = Some(*low).filter(|low| *more && low.wide() < high.wide() + i128::from(is_closed))?;
        (*low, *more) = (I::narrow(low.wide() + 1), low.wide() < high.wide());
        Some(value)
    }

    #[inline]
    pub fn next_back<I: Integer>(low: &mut I, high: &mut I, is_closed: bool, more: &mut bool) -> Option<I> {
        let value = Some(high.wide() - i128::from(!is_closed)).filter(|value| *more && *value >= low.wide())?;
        (*high, *more) = (I::narrow(high.wide() - 1), value > low.wide());
        Some(I::narrow(value))
    }
}

/// What `?` does, for a routine that was pasted into a process and so cannot return.
#[doc(hidden)]
pub trait Fallible<Returned> {
    type Value;

    fn split(self) -> Result<Self::Value, Returned>;
}

impl<T, U> Fallible<Option<U>> for Option<T> {
    type Value = T;

    fn split(self) -> Result<T, Option<U>> {
        self.ok_or(None)
    }
}

impl<T, E, U, F: From<E>> Fallible<Result<U, F>> for Result<T, E> {
    type Value = T;

    fn split(self) -> Result<T, Result<U, F>> {
        self.map_err(|error| Err(error.into()))
    }
}

//! What may stand behind a stream.

use super::InvalidArgument;
use std::sync::Arc;

/// A stream fills a block with uniforms, has `transform` work on all of it, and `finish`es one a draw.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a distribution that a stream can draw from",
    note = "write a constructor, as in `service ~ Exponential::mean(2.0)`; a type before `~` is the distribution's"
)]
#[doc(hidden)]
pub trait Source: Clone + Send + 'static {
    type Value;
    /// Tables worked out once.
    type Prepared: Clone + Send;
    /// Whether it takes its bits straight from the generator, through `sample`.
    const SAMPLES_ITSELF: bool = false;
    /// Whether `finish` gives its argument back, so that replayed values need no path of their own.
    const IS_PLAIN: bool = false;
    /// Whether `formula` does for one uniform what `transform` does, and can run as vector code.
    const IS_FORMULA: bool = false;

    fn prepare(&self) -> Result<Self::Prepared, InvalidArgument>;

    fn transform(&self, _prepared: &Self::Prepared, _block: &mut [f64]) {}

    fn formula(&self, uniform: f64) -> f64 {
        uniform
    }

    fn finish(&self, prepared: &Self::Prepared, transformed: f64, now: f64) -> Self::Value;

    fn sample(&self, _generator: &mut impl rand::Rng) -> Self::Value {
        unreachable!("only called if SAMPLES_ITSELF")
    }

    /// The value that a replayed number stands for, if this stream can give it.
    fn replayed(&self, number: f64) -> Option<Self::Value>;

    /// Values to give in place of random ones.
    fn script(&self) -> Option<Arc<[f64]>> {
        None
    }
}

/// A source, or the `Result` that a `rand_distr` constructor wraps one in.
#[diagnostic::on_unimplemented(message = "this gives `{Self}`, but the stream's distribution is `{S}`")]
pub trait IntoSource<S> {
    fn into_source(self) -> Result<S, InvalidArgument>;
}

#[diagnostic::do_not_recommend]
impl<S> IntoSource<S> for S {
    fn into_source(self) -> Result<S, InvalidArgument> {
        Ok(self)
    }
}

#[diagnostic::do_not_recommend]
impl<S, E: std::fmt::Display> IntoSource<S> for Result<S, E> {
    fn into_source(self) -> Result<S, InvalidArgument> {
        self.map_err(|error| InvalidArgument(error.to_string()))
    }
}

/// A bare stream, as `Draw` sees it.
#[doc(hidden)]
pub trait Uniforms: rand::Rng {
    fn next_uniform(&mut self) -> f64;
}

/// What `stream.draw(..)` takes.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a distribution to draw from",
    note = "write a constructor, as in `u.draw(Exponential::mean(2.0))`"
)]
pub trait Draw {
    type Value;

    fn draw(&self, stream: &mut impl Uniforms) -> Result<Self::Value, InvalidArgument>;
}

#[diagnostic::do_not_recommend]
impl<D: Draw> Draw for &D {
    type Value = D::Value;

    fn draw(&self, stream: &mut impl Uniforms) -> Result<D::Value, InvalidArgument> {
        (*self).draw(stream)
    }
}

#[diagnostic::do_not_recommend]
impl<D: Draw, E: std::fmt::Display> Draw for Result<D, E> {
    type Value = D::Value;

    fn draw(&self, stream: &mut impl Uniforms) -> Result<D::Value, InvalidArgument> {
        self.as_ref().into_source().and_then(|distribution: &D| distribution.draw(stream))
    }
}

/// The source of a bare stream.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Bare;

#[diagnostic::do_not_recommend]
impl Source for Bare {
    type Value = f64;
    type Prepared = ();
    const IS_PLAIN: bool = true;

    fn prepare(&self) -> Result<(), InvalidArgument> {
        Ok(())
    }

    #[inline]
    fn finish(&self, (): &(), uniform: f64, _: f64) -> f64 {
        uniform
    }

    fn replayed(&self, number: f64) -> Option<f64> {
        (0.0..=1.0).contains(&number).then_some(number)
    }
}

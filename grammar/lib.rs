//! The grammar of `.walk` scripts, for `walkform-script`.

/// The parser that `walk.pest` describes.
#[derive(pest_derive::Parser)]
#[grammar = "walk.pest"]
pub struct Grammar;

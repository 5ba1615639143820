//! The `.walk` language.
//!
//! A [`Session`] runs scripts and keeps their definitions. It prints nothing and opens no files:
//! each [`Output`] goes to the caller as soon as it is known.
//!
//! ```
//! use walkform_script::{Output, Script, Session, Settings};
//!
//! let mut rows = Vec::new();
//! let script = Script::new("example", "print rectangle(3, 3).at(1, 1).exit");
//! Session::new(Settings::default()).run(&script, |output| {
//!     if let Output::Row(row) = output {
//!         rows.push(row.cells[0].answer.to_string());
//!     }
//!     Ok(())
//! })?;
//! assert_eq!(rows, ["3/8*L + 1/8*U + 1/8*R + 3/8*B"]);
//! # Ok::<(), walkform_script::Diagnostic>(())
//! ```

mod arguments;
mod builtins;
mod checking;
mod diagnostic;
mod error;
mod evaluate;
mod limits;
mod lower;
mod output;
mod parse;
mod prelude;
mod session;
mod settings;
mod source;
mod span;
mod syntax;
mod value;
mod wording;

#[doc(hidden)]
pub use checking::Checking;
pub use diagnostic::Diagnostic;
pub use error::Cause;
pub use output::{Answer, Basis, Captions, Cell, Content, Output, Part, Row};
pub use session::Session;
pub use settings::Settings;
pub use source::Script;

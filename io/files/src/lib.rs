//! Tolerant file input and safe file output. Every reader and writer of the toolkit uses this crate,
//! so all accept the same forms. docs/reference/files.md lists the forms and the limits.

mod archive;
mod array;
mod cells;
mod columns;
mod complex_text;
mod dialect;
mod folder;
mod guard;
mod limit;
mod numbers;
mod place;
mod read;
mod settings;
mod spelling;
mod temporary;
mod text;
mod workbook;
mod write;

pub use array::{Array, Element};
pub use cells::is_spreadsheet_error;
pub use columns::Columns;
pub use complex_text::parse_complex;
pub use folder::{Folder, FolderError, sealed, sha256, unseal};
pub use guard::guarded;
pub use limit::{Limit, MAX_NUMBERS};
pub use numbers::{BadTable, Numbers, parse_numbers};
pub use place::{Notice, Origin, Place};
pub use read::{Content, find, open, read_bytes, read_content, read_lines, read_prose, read_text};
pub use settings::Settings;
pub use spelling::{closest, suggestion};
pub use temporary::{Temporary, exit_tidily};
pub use text::{NotText, decode_text, is_packed};
pub use write::{Staged, is_stream, write_whole};

//! The files of the repository that are written from the catalogue.
//!
//! After a change to an entry, `scripts/generate` writes them again.

use std::path::Path;
use std::{env, fs};

use bittrue_golden::Design;
use bittrue_rtlgen::entry::{Kind, Parameter, Signature};
use bittrue_rtlgen::{Entry, catalogue};
use serde_json::Value;

/// Of ruff.toml.
const LINE_LENGTH: usize = 110;

/// What follows the line with `mark` in the file must be `text`.
fn keep(path: &str, mark: &str, text: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path);
    let old = fs::read_to_string(&path).unwrap();
    let head = old.find(mark).unwrap() + mark.len();
    let new = format!("{}{text}", &old[..head]);
    if env::var_os("BITTRUE_GENERATE").is_some() {
        fs::write(path, new).unwrap();
    } else {
        assert!(old == new, "{} is out of date; run scripts/generate", path.display());
    }
}

#[test]
fn the_manuals_block_reference() {
    let design = &Design::default();
    let index = catalogue::families().map(|(title, blocks)| {
        let links = Vec::from_iter(blocks.map(|it| format!("[{0}](#{0})", it.name)));
        format!("- {title}: {}.\n", links.join(", "))
    });
    let pages = catalogue::all().map(|block| format!("\n{}", block.page(design).markdown()));
    keep("docs/reference/blocks.md", "-->\n\n", &String::from_iter(index.chain(pages)));
}

fn argument(input: &Parameter) -> String {
    let kind = match input.kind {
        Kind::Integer(..) | Kind::OneOf(_) => "int",
        Kind::Word(_) => "str",
        Kind::Flag => "bool",
        Kind::Real(_) => "float",
        Kind::Records => "_Records",
        _ => "ArrayLike",
    };
    format!("{}: {kind}{}", input.name, if input.is_required { "" } else { " | None = None" })
}

fn method(block: &Entry, Signature { inputs, outputs, .. }: &Signature) -> String {
    let arguments = Vec::from_iter(
        ["self", "*"].map(String::from).into_iter().chain(inputs.iter().map(argument)),
    );
    let head = |arguments: String| format!("    def {}({arguments}) -> _Outputs:", block.name);
    let mut head_text = head(arguments.join(", "));
    if head_text.len() > LINE_LENGTH {
        head_text = head(format!("\n        {},\n    ", arguments.join(",\n        ")));
    }
    let overload = if block.signatures().len() > 1 { "    @overload\n" } else { "" };
    let outputs = Parameter::list(outputs).replace(' ', ", ");
    format!("\n{overload}{head_text}\n        \"\"\"Returns {outputs}.\"\"\"\n")
}

#[test]
fn pythons_type_stubs() {
    let methods = catalogue::all()
        .flat_map(|block| block.signatures().into_iter().map(|it| method(block, &it)));
    keep("bindings/python/bittrue/_model.pyi", "scripts/generate.\n", &String::from_iter(methods));
}

#[test]
fn the_fuzzers_first_records() {
    let design = &Design::default();
    let line = |it: &Entry| format!("{} {}\n", it.name, Value::from(it.example(design).0));
    // Mutations would be lost in a long one.
    let lines = catalogue::all().map(line).filter(|line| line.len() < 2000);
    keep("tests/fuzz/seeds/record/blocks.lines", "", &String::from_iter(lines));
}

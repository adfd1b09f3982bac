//! A list for a JSON document that is kept in a temporary file, as a recording may have any length.

use std::fs::File;
use std::io::{BufReader, BufWriter, Seek, Write};

use anyhow::{Context, Result};
use serde::ser::{Error, SerializeSeq};
use serde::{Serialize, Serializer};
use serde_json::{Deserializer, Value};

const WHAT: &str = "cannot keep the results in a temporary file";

#[derive(Default)]
pub struct Spool(Option<BufWriter<File>>);

impl Spool {
    pub fn push(&mut self, value: &Value) -> Result<()> {
        let file = match &mut self.0 {
            Some(file) => file,
            none => none.insert(BufWriter::new(tempfile::tempfile().context(WHAT)?)),
        };
        writeln!(file, "{value}").context(WHAT)
    }

    /// Makes it ready to be serialised.
    pub fn rewind(&mut self) -> Result<()> {
        self.0.iter_mut().try_for_each(Seek::rewind).context(WHAT)
    }
}

impl Serialize for Spool {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(None)?;
        let read = |it: &'_ BufWriter<File>| {
            it.get_ref().try_clone().map(|file| Deserializer::from_reader(BufReader::new(file)))
        };
        for file in self.0.iter().map(read) {
            for value in file.map_err(S::Error::custom)?.into_iter::<Value>() {
                list.serialize_element(&value.map_err(S::Error::custom)?)?;
            }
        }
        list.end()
    }
}

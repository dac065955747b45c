//! Walks an XML part. Names are taken without their prefix.

use std::borrow::Cow;

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::containers::fault::Fault;

pub(super) enum Step<'a> {
    Open(&'a str, Tag<'a>),
    Close(&'a str),
    Text(&'a str),
}

#[derive(Clone, Copy)]
pub(super) struct Tag<'a>(&'a BytesStart<'a>);

impl<'a> Tag<'a> {
    pub(super) fn get(self, name: &str) -> Option<Cow<'a, str>> {
        let mut attributes = self.0.attributes();
        let found = attributes
            .with_checks(false)
            .map_while(Result::ok)
            .find(|found| found.key.local_name().into_inner() == name)?;
        found.normalized_value(XmlVersion::Implicit1_0).ok()
    }

    pub(super) fn count(self, name: &str) -> Option<u32> {
        self.get(name)?.parse().ok()
    }

    pub(super) fn is_set(self, name: &str) -> bool {
        matches!(self.get(name).as_deref(), Some("1" | "true"))
    }
}

pub(super) fn walk(
    xml: &str,
    mut visit: impl FnMut(Step) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut reader = Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    loop {
        match reader.read_event().map_err(Fault::damaged)? {
            Event::Start(tag) => visit(Step::Open(tag.local_name().into_inner(), Tag(&tag)))?,
            Event::End(tag) => visit(Step::Close(tag.local_name().into_inner()))?,
            Event::Text(text) => visit(Step::Text(&text))?,
            Event::CData(text) => visit(Step::Text(&text))?,
            Event::GeneralRef(name) => match name.resolve_char_ref().map_err(Fault::damaged)? {
                Some(letter) => visit(Step::Text(letter.encode_utf8(&mut [0; 4])))?,
                None => visit(Step::Text(
                    resolve_predefined_entity(&name).unwrap_or_default(),
                ))?,
            },
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

//! Text to tags, one at a time.

use std::borrow::Cow;

use quick_xml::XmlVersion;
use quick_xml::errors::{Error as XmlError, SyntaxError};
use quick_xml::events::attributes::Attributes;
use quick_xml::events::{BytesStart, Event};

use super::tag::Tag;
use crate::formats::markup::Positions;
use crate::model::{Error, Limits, Place, Result};

/// The depth of the format's own structure, down to a control point of a pcurve. Only nesting
/// beyond this counts against the limit.
const OWN_DEPTH: usize = 10;
/// No valid element has this many. The bound keeps the search for duplicates short.
const MAX_ATTRIBUTES: usize = 32;

/// A pull parser that hands out start tags and tracks the depth.
pub(super) struct Parser<'a> {
    text: &'a str,
    events: quick_xml::Reader<&'a [u8]>,
    positions: Positions<'a>,
    limits: Limits,
    /// How many elements are open.
    depth: usize,
    /// Whether the last tag was like `<a/>`, so that the next call must report its end.
    empty: bool,
    /// The first tag in which a comma stood for a decimal point.
    pub(super) decimal_comma: Option<Place>,
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str, limits: Limits) -> Parser<'a> {
        // Padding and the end-of-file mark of DOS are dropped. So is a byte-order mark, which the
        // event reader would skip without counting it in its offsets.
        let text = text.trim_end_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\x1a'));
        let text = text.trim_start_matches('\u{feff}');
        let events = quick_xml::Reader::from_str(text);
        let positions = Positions::new(text);
        Parser { text, events, positions, limits, depth: 0, empty: false, decimal_comma: None }
    }

    pub(super) fn depth(&self) -> usize {
        self.depth
    }

    /// The next element within `parent`, or `None` at its end. Every attribute of `parent` must
    /// have been taken.
    pub(super) fn child(&mut self, parent: &Tag<'a>) -> Result<Option<Tag<'a>>> {
        parent.check_taken()?;
        self.note_commas(parent);
        self.next()
    }

    /// Remembers whether the numbers of a tag that has been read had decimal commas.
    pub(super) fn note_commas(&mut self, tag: &Tag<'a>) {
        if tag.decimal_comma {
            self.decimal_comma.get_or_insert(tag.place);
        }
    }

    /// Ends `tag`, which must hold nothing more.
    pub(super) fn close(&mut self, tag: &Tag<'a>) -> Result<()> {
        self.child(tag)?.map_or(Ok(()), |child| Err(child.misplaced(tag)))
    }

    /// Passes over everything until only `depth` elements are open.
    pub(super) fn skip_to(&mut self, depth: usize) -> Result<()> {
        while self.depth > depth {
            self.next()?;
        }
        Ok(())
    }

    /// The next start tag, or `None` for an end tag and for the end of a whole text.
    pub(super) fn next(&mut self) -> Result<Option<Tag<'a>>> {
        if std::mem::take(&mut self.empty) {
            self.depth -= 1;
            return Ok(None);
        }
        loop {
            let offset = self.events.buffer_position() as usize;
            let (offset, fault) = match self.events.read_event() {
                Ok(Event::Start(start)) => return self.open(&start, offset).map(Some),
                Ok(Event::Empty(start)) => {
                    self.empty = true;
                    return self.open(&start, offset).map(Some);
                }
                Ok(Event::End(_)) => {
                    self.depth -= 1;
                    return Ok(None);
                }
                Ok(Event::Eof) if self.depth == 0 => return Ok(None),
                Ok(Event::Eof) => return Err(self.cut_off()),
                Ok(Event::Text(text)) if text.trim().is_empty() => continue,
                Ok(Event::DocType(text)) if text.contains("<!ENTITY") => {
                    (offset, "nurbex XML defines no entities; write their values out".into())
                }
                Ok(Event::Comment(_) | Event::Decl(_) | Event::PI(_) | Event::DocType(_)) => {
                    continue;
                }
                Ok(Event::Text(_) | Event::CData(_) | Event::GeneralRef(_)) => {
                    let rest = self.text.get(offset..).unwrap_or_default();
                    let blanks = rest.len() - rest.trim_start().len();
                    (
                        offset + blanks,
                        "text stands outside a tag; values belong in attributes".into(),
                    )
                }
                Err(XmlError::Syntax(fault)) if self.ends_early(fault) => {
                    return Err(self.cut_off());
                }
                Err(error) => (self.events.error_position() as usize, error.to_string()),
            };
            return Err(Error::malformed(self.positions.at(offset), fault));
        }
    }

    /// Whether markup is unclosed because the text stops, not because a quote was left out.
    fn ends_early(&self, fault: SyntaxError) -> bool {
        const END: &[u8] = b"</nurbex>";
        let tail = &self.text.as_bytes()[self.text.len().saturating_sub(END.len())..];
        let unclosed = fault != SyntaxError::InvalidBangMarkup || self.text.ends_with("<!");
        unclosed && !tail.eq_ignore_ascii_case(END)
    }

    fn cut_off(&mut self) -> Error {
        Error::truncated(self.positions.at(self.text.len()), "before </nurbex>")
    }

    fn open(&mut self, start: &BytesStart<'_>, offset: usize) -> Result<Tag<'a>> {
        let place = self.positions.at(offset);
        self.depth += 1;
        self.limits.check_nesting(self.depth.saturating_sub(OWN_DEPTH)).map_err(|e| e.at(place))?;
        // The same characters, but borrowed for as long as the text lives.
        let content = self.text.get(offset + 1..offset + 1 + start.len()).unwrap_or_default();
        let name = content.get(..start.name().0.len()).unwrap_or_default();
        let mut tag = Tag::new(lower_case(name.rsplit(':').next().unwrap_or(name)), place);
        for (count, attribute) in
            Attributes::new(content, name.len()).with_checks(false).enumerate()
        {
            let attribute =
                attribute.map_err(|_| tag.fault("has an attribute that is not name=\"value\""))?;
            let key = attribute.key.0;
            if count == MAX_ATTRIBUTES {
                return Err(tag.fault("has too many attributes"));
            }
            if !(key.starts_with("xmlns") || key.starts_with("xsi:")) {
                let value = attribute.normalized_value(XmlVersion::Explicit1_0);
                let value = value.map_err(|_| {
                    tag.fault(format_args!(
                        "has an & in {key} that begins no known reference; write &amp;"
                    ))
                })?;
                tag.add(lower_case(key), value)?;
            }
        }
        Ok(tag)
    }
}

fn lower_case(name: &str) -> Cow<'_, str> {
    match name.bytes().any(|byte| byte.is_ascii_uppercase()) {
        true => Cow::Owned(name.to_ascii_lowercase()),
        false => Cow::Borrowed(name),
    }
}

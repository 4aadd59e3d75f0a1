//! XML text to a tree of elements.

use quick_xml::Reader;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use super::builder::{Builder, unescaped};
use super::{Tree, css};
use crate::formats::Reading;
use crate::formats::markup::Positions;
use crate::model::{Cause, Error, Result};

/// Parses `text`. On success the tree has at least a root.
pub(crate) fn parse<'a>(text: &'a str, reading: &mut Reading<'_>) -> Result<Tree<'a>> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().allow_dangling_amp = true;
    reader.config_mut().check_end_names = false;
    let mut builder = Builder::new(reading.options.limits);
    let mut positions = Positions::new(text);
    loop {
        let start = reader.buffer_position() as usize;
        let event = reader.read_event();
        builder.offset = reader.buffer_position() as usize;
        let source = text.get(start..builder.offset).unwrap_or_default();
        let inner = |head: &str, tail: &str| {
            source.get(head.len()..source.len().saturating_sub(tail.len())).unwrap_or("")
        };
        match event {
            Ok(Event::Start(_) | Event::Empty(_)) if builder.is_done() => {
                let reason = "it follows the end of the root element";
                reading.report.not_carried(Cause::Unplaced, "element", positions.at(start), reason);
                break;
            }
            Ok(Event::Start(_)) => {
                builder.open(inner("<", ">"), positions.at(start))?;
                let depth = reading.options.limits.check_nesting(builder.open.len());
                depth.map_err(|error| error.at(positions.at(start)))?;
            }
            Ok(Event::Empty(_)) => {
                builder.open(inner("<", "/>"), positions.at(start))?;
                builder.open.pop();
            }
            Ok(Event::End(_)) => {
                builder.close(inner("</", ">")).map_err(|e| e.at(positions.at(start)))?
            }
            Ok(Event::Text(_) | Event::GeneralRef(_)) => builder.text(unescaped(source))?,
            Ok(Event::CData(_)) => builder.text(inner("<![CDATA[", "]]>").into())?,
            Ok(Event::Comment(_)) => {
                _ = builder.tree.comment.get_or_insert(inner("<!--", "-->").trim())
            }
            Ok(Event::PI(_)) if source.starts_with("<?xml-stylesheet") => {
                if links_to_sheet(inner("<?xml-stylesheet", "?>")) {
                    let place = positions.at(start);
                    let cause = Cause::ExternalNotOpened;
                    reading.report.not_carried(cause, "style", place, css::EXTERNAL_SHEET);
                }
            }
            Ok(Event::Eof) | Err(_) if builder.is_done() => break,
            Err(error) if !is_unclosed(&error, text) => {
                return Err(Error::malformed(positions.at(start), error.to_string()));
            }
            Ok(Event::Eof) | Err(_) => {
                builder.cut_off(positions.at(text.len()), reading)?;
                break;
            }
            Ok(_) => {}
        }
    }
    builder.tree.keeps_blanks = builder.tree.root().keeps_blanks().unwrap_or(false);
    Ok(builder.tree)
}

/// Whether the attributes of `xml-stylesheet` name a sheet in another file that a screen would use.
fn links_to_sheet(attributes: &str) -> bool {
    Attributes::new(attributes, 0).flatten().all(|attribute| match attribute.key.0 {
        "href" => !attribute.value.starts_with('#'),
        "media" => css::may_apply(&attribute.value),
        "alternate" => attribute.value != "yes",
        _ => true,
    })
}

/// Whether markup failed because the file ends in it, rather than for a stray quote.
fn is_unclosed(error: &quick_xml::Error, text: &str) -> bool {
    matches!(error, quick_xml::Error::Syntax(_)) && !text.trim_end().ends_with("svg>")
}

//! The model to SVG at true size. User units are millimetres, and Y is negated.

mod clip;
mod extent;
mod font;
mod gradient;
mod layout;
mod markup;
mod order;
mod outline;
mod page;
mod painted;
mod pattern;
mod pen;
mod plan;
mod region;
mod runs;
mod shape;
mod text;
mod white;

use std::io::Write;

use self::markup::Markup;
use self::order::Group;
use self::plan::Plan;
use crate::formats::Options;
use crate::model::{Document, Place, Report, Result};
use crate::parallel;

/// The number of elements that one thread formats at a time.
const CHUNK: usize = 1024;

pub(crate) fn write(
    document: &Document,
    options: &Options,
    out: &mut dyn Write,
    report: &mut Report,
) -> Result<()> {
    let plan = Plan::new(document, options, report)?;
    let mut head = Markup::default();
    head.root(&plan)?;
    head.clip_paths(&plan)?;
    head.flush(out, report)?;
    let mut earlier_chunks = 0;
    for group in order::groups(&plan) {
        let mut opening = Markup::default();
        opening.layer(&group, &plan);
        opening.flush(out, report)?;
        let chunks: Vec<_> = group.elements.chunks(CHUNK).collect();
        let produce = |chunk: usize| -> Result<Markup> {
            let mut markup = Markup::numbered(earlier_chunks + chunk);
            for items in chunks[chunk] {
                markup.element(items, &plan).map_err(|error| error.at(items[0].place))?;
            }
            Ok(markup)
        };
        parallel::in_order(chunks.len(), produce, |markup| markup?.flush(out, report))?;
        earlier_chunks += chunks.len();
        out.write_all(b"</g>\n")?;
    }
    Ok(out.write_all(b"</svg>\n")?)
}

impl Markup {
    fn layer(&mut self, group: &Group<'_>, plan: &Plan<'_>) {
        let layer = plan.document.layer(group.layer);
        self.raw(&format!("<g id=\"layer{}", group.layer.0));
        if group.number > 1 {
            self.raw(&format!("-{}", group.number));
        }
        self.raw("\" inkscape:groupmode=\"layer\"");
        self.label(&layer.name, Place::Nowhere);
        self.paint("stroke", plan.ink(layer.color.rgb()));
        self.raw(if layer.hidden { " style=\"display:none\">\n" } else { ">\n" });
    }
}

//! Makes the document of a file's model space, or of one of its layouts.

use super::layouts::{MODEL, Space};
use super::link::Linker;
use super::list::{EntityList, Scope};
use super::sections::File;
use super::sheet::{self, Window};
use super::viewport;
use crate::formats::{Options, Reading};
use crate::model::{Cause, DefinitionId, Document, Error, Place, Result};

/// The name of the layout that is wanted instead of model space.
pub(super) fn wanted_layout(options: &Options) -> Option<&str> {
    options.layout.as_deref().filter(|name| !name.trim().eq_ignore_ascii_case(MODEL))
}

impl<'a> File<'a> {
    /// Reads the rest of the entities that are wanted, and links the blocks.
    pub(super) fn into_document(mut self, reading: &mut Reading<'_>) -> Result<Document> {
        let model = self.model.take().unwrap_or_default();
        let has_paper_space = self.on_paper + model.on_paper > 0 || model.has_viewports;
        reading.report.layouts = self.layouts.finish(has_paper_space);
        if !self.blocks.is_empty() {
            reading.report.count("BLOCK", self.blocks.len() as u64);
        }
        self.objects.filters.warn_of_strays(&mut reading.report);
        match wanted_layout(reading.options) {
            Some(name) => self.layout(name, reading),
            None => self.model_space(model, reading),
        }
    }

    /// Appends the entities of model space that stand in blocks.
    fn read_model_blocks(
        &self,
        model: &mut EntityList<'a>,
        reading: &mut Reading<'_>,
    ) -> Result<()> {
        let scope = Scope::model(&self.header);
        for block in &self.model_blocks {
            model.read(block.start, block.end, &scope, reading)?;
        }
        Ok(())
    }

    fn model_space(self, mut model: EntityList<'a>, reading: &mut Reading<'_>) -> Result<Document> {
        let mut document = Document::new(self.header.unit(reading));
        self.read_model_blocks(&mut model, reading)?;
        if let count @ 1.. = self.on_paper + model.on_paper {
            reading.report.count("in paper space", count);
            let entities = if count == 1 { "entity" } else { "entities" };
            let message = format!("paper space is not converted; it holds {count} {entities}");
            if reading.options.layout.is_none() {
                reading.report.warn(Cause::Annotation, Place::Nowhere, message).flag("--layout");
            }
            if model.items.is_empty() {
                let reason = "model space is empty, and the drawing is on a layout";
                let note =
                    reading.report.not_carried(Cause::Annotation, "layout", Place::Nowhere, reason);
                note.flag("--layout");
            }
        }
        self.link(model, None, &mut document, reading)?;
        Ok(document)
    }

    fn layout(self, name: &str, reading: &mut Reading<'_>) -> Result<Document> {
        let layout = self.layouts.find(name)?;
        let key = self.layouts.block(layout).ok_or_else(|| {
            Error::malformed(Place::Nowhere, format!("the block of layout '{name}' is missing"))
        })?;
        let mut document = Document::new(match layout.unit {
            Some(unit) => self.header.paper_unit(unit, reading),
            None => self.header.unit(reading),
        });
        let scope = Scope::model(&self.header);
        let mut paper = EntityList::default();
        for (_, block) in self.paper_blocks.iter().filter(|(own, _)| own == key) {
            paper.read(block.start, block.end, &Scope { space: Space::Sheet, ..scope }, reading)?;
        }
        let space = Space::Paper(&self.layouts, layout);
        for &start in &self.starts {
            paper.read(start, self.length, &Scope { space, ..scope }, reading)?;
        }
        let windows = self.windows(&mut paper, reading)?;
        // What nothing shows is not read, and so reports no loss.
        let mut model = (!windows.is_empty()).then(EntityList::default);
        if let Some(model) = &mut model {
            for &start in &self.starts {
                model.read(start, self.length, &scope, reading)?;
            }
            self.read_model_blocks(model, reading)?;
            if self.objects.overrides_layers {
                let message =
                    "the colours and pens that layers have in single viewports are not applied";
                reading.report.warn(Cause::Appearance, Place::Nowhere, message);
            }
        }
        let has_paper_dashes =
            layout.has_paper_dashes.unwrap_or(!self.header.scales_dashes_by_view);
        if let Some(model) = self.link(paper, model, &mut document, reading)? {
            sheet::show(&mut document, model, windows, has_paper_dashes, reading)?;
        }
        Ok(document)
    }

    /// [`Linker::link`] with the tables of this file.
    fn link(
        self,
        list: EntityList<'a>,
        model: Option<EntityList<'a>>,
        document: &mut Document,
        reading: &mut Reading<'_>,
    ) -> Result<Option<DefinitionId>> {
        let linker = Linker::new(
            &self.header,
            self.layers,
            self.pens,
            self.catalog,
            &self.objects,
            &self.blocks,
        );
        linker.link(list, model, document, reading)
    }

    /// Takes the viewports out of `paper` that show model space, and reports the broken ones.
    fn windows(
        &self,
        paper: &mut EntityList<'a>,
        reading: &mut Reading<'_>,
    ) -> Result<Vec<Window>> {
        let mut windows = Vec::new();
        for viewport in viewport::active(std::mem::take(&mut paper.viewports)) {
            let place = viewport.place;
            let by_handle =
                viewport.frozen.iter().filter_map(|&handle| self.layers.with_handle(handle));
            let names =
                viewport.frozen_names.iter().map(|name| self.header.name(name, place, reading));
            let frozen =
                names.filter_map(|name| self.layers.find(&name)).chain(by_handle).collect();
            match viewport.view {
                Ok(view) => windows.push(Window { place, view, frozen }),
                Err(why) => reading.report.lost("VIEWPORT", place, why)?,
            }
        }
        Ok(windows)
    }
}

//! Styling an element, on the way down or where it stands in the file.

use super::super::OWN_ORIGIN;
use super::context::Context;
use super::styled::Styled;
use super::traversal::Traversal;
use crate::model::Result;

impl<'t> Traversal<'t, '_> {
    /// The element at `index` with its properties, which `context` takes on.
    pub(super) fn style(&mut self, index: usize, context: &mut Context) -> Result<Styled<'t>> {
        let element = &self.tree.elements[index];
        let properties = self.sheet.properties(index, &context.variables);
        let own =
            Styled { index, element, properties: properties.map_err(|e| e.at(element.place))? };
        context.enter(&own, &mut self.notes);
        // The width on the root of nurbex's own files only makes the default line show.
        context.nib.is_hairline |= index == 0 && element.get(OWN_ORIGIN).is_some();
        Ok(own)
    }

    /// An element and the context in it, as it inherits from its ancestors in the file.
    pub(super) fn where_it_stands(&mut self, index: usize) -> Result<(Styled<'t>, Context)> {
        let mut context = self.context_around(index)?;
        Ok((self.style(index, &mut context)?, context))
    }

    /// What an element inherits from its ancestors in the file. It is drawn even if they are not.
    pub(super) fn context_around(&mut self, index: usize) -> Result<Context> {
        let Some(parent) = self.tree.elements[index].parent() else {
            return Ok(Context::new(self.page.metrics));
        };
        if !self.contexts.contains_key(&parent) {
            let (_, context) = self.where_it_stands(parent)?;
            self.contexts.insert(parent, Context { is_undisplayed: false, ..context });
        }
        Ok(self.contexts[&parent].clone())
    }
}

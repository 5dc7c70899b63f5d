//! Tabs that need no script.

use maud::{Markup, html};

use crate::text::printable;

/// Panels of which one shows at a time. `group` must be unique on the page.
pub fn tabs<S: AsRef<str>>(group: &str, panels: impl IntoIterator<Item = (S, Markup)>) -> Markup {
    html! {
        div.tabs {
            @for (index, (title, panel)) in panels.into_iter().enumerate() {
                input type="radio" name=(group) id={ (group) "-" (index) } checked[index == 0];
                label for={ (group) "-" (index) } { (printable(title.as_ref())) }
                div { (panel) }
            }
        }
    }
}

//! An upload, of which only the name and size are kept.

use maud::{Markup, html};
use seh_widgets::Upload;
use seh_widgets::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Files {
    received: Vec<(String, usize)>,
}

#[derive(Event, Deserialize)]
struct Attach {
    file: Upload,
}

impl Widget for Files {
    const KIND: &str = "files";
    const TAG: &str = "section";

    fn setup(setup: &mut Setup<Self>) {
        setup.accept::<Attach>();
        setup.on().bind(|Attach { file }: &mut Attach, cx| {
            cx.received.push((file.file_name().to_owned(), file.bytes().len()));
            cx.render();
        });
    }

    fn view(&self, view: &View) -> Markup {
        let form = view.form::<Attach>();
        html! {
            h2 { "Upload" }
            p.hint { "Up to 1 MiB. The file is measured, then forgotten." }
            ul.items {
                @for (name, bytes) in &self.received {
                    li { strong { (name) } " " span.size { (bytes) " bytes" } }
                }
            }
            (form.wrap(html! {
                label {
                    span { "File" }
                    input type="file" name="file";
                    @if let Some(error) = form.error("file") { small.error role="alert" { (error) } }
                }
                button.primary { "Upload" }
            }))
        }
    }
}

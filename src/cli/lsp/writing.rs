//! Completion, hovers and formatting.

use gen_lsp_types::{
    CompletionItem, CompletionItemKind, Hover, InsertTextFormat, MarkupContent, MarkupKind, TextDocumentPositionParams,
    TextEdit, Uri,
};

use super::Answer;
use super::positions::Lines;
use super::workspace::Workspace;
use crate::Grammar;
use crate::editor::completion::Category;
use crate::editor::hover::Block;
use crate::editor::index::Kind;

impl Workspace {
    pub fn completions(&mut self, place: &TextDocumentPositionParams) -> Option<Vec<CompletionItem>> {
        let (project, cursor) = self.locate(place)?;
        let (typed, offers) = project.analysis.completions(cursor);
        let range = project.range(typed);
        let has_brackets = project.analysis.source(cursor.file)[cursor.end as usize..].starts_with('(');
        let items = offers.into_iter().map(|(label, offer)| {
            let is_snippet = self.abilities.has_snippets && !offer.parameters.is_empty() && !has_brackets;
            let stops = || offer.parameters.iter().zip(1..).map(|(name, stop)| format!("${{{stop}:{name}}}"));
            let new_text = match is_snippet {
                true => format!("{}({})", label.replace('$', "\\$"), stops().collect::<Vec<_>>().join(", ")),
                false => label.clone(),
            };
            CompletionItem {
                label,
                kind: Some(item_kind(offer.category)),
                detail: Some(offer.detail),
                insert_text_format: is_snippet.then_some(InsertTextFormat::Snippet),
                text_edit: Some(TextEdit { range, new_text }.into()),
                ..CompletionItem::default()
            }
        });
        Some(items.collect())
    }

    pub fn hover(&mut self, place: &TextDocumentPositionParams) -> Option<Hover> {
        let (project, cursor) = self.locate(place)?;
        let (span, blocks) = project.analysis.hover(cursor)?;
        let kind = if self.abilities.has_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
        let paragraphs = blocks.into_iter().map(|block| match block {
            Block::Code(code) if self.abilities.has_markdown => {
                let longest_run = code.split(|character| character != '`').map(str::len).max().unwrap_or(0);
                let fence = "`".repeat(3.max(longest_run + 1));
                format!("{fence}irtg\n{code}\n{fence}")
            }
            Block::Code(text) | Block::Text(text) => text,
        });
        let value = paragraphs.collect::<Vec<_>>().join("\n\n");
        Some(Hover { contents: MarkupContent { kind, value }.into(), range: Some(project.range(span)) })
    }

    /// One edit, of the lines from the first change to the last. A text with a syntax error has its findings, and is left alone.
    pub fn format(&self, uri: &Uri) -> Answer<Option<Vec<TextEdit>>> {
        let Some(old) = self.document(uri).filter(|it| it.is_grammar).map(|it| &it.text) else { return Ok(None) };
        let body = old.trim_start_matches('\u{FEFF}');
        let new = match Grammar::format(&uri.0, &body.replace("\r\n", "\n").replace('\r', "\n")) {
            Ok(new) => new,
            Err(error) if error.diagnostics().is_empty() => return Err(error.to_string()),
            Err(_) => return Ok(None),
        };
        let is_crlf = body.split_once('\n').is_some_and(|(first, _)| first.ends_with('\r'));
        let new = old[..old.len() - body.len()].to_owned() + &if is_crlf { new.replace('\n', "\r\n") } else { new };
        let lines = |text| str::split_inclusive(text, '\n');
        let same = |(old, new): (&str, &str)| (old == new).then_some(old.len());
        let start: usize = lines(old).zip(lines(&new)).map_while(same).sum();
        let end: usize = lines(&old[start..]).rev().zip(lines(&new[start..]).rev()).map_while(same).sum();
        let range = Lines::new(old, self.abilities.unit).range(old, start..old.len() - end);
        let edit = (*old != new).then(|| TextEdit { range, new_text: new[start..new.len() - end].into() });
        Ok(Some(edit.into_iter().collect()))
    }
}

fn item_kind(category: Category) -> CompletionItemKind {
    match category {
        Category::Keyword => CompletionItemKind::Keyword,
        Category::Value => CompletionItemKind::Value,
        Category::Field | Category::Symbol(Kind::Column) => CompletionItemKind::Field,
        Category::Symbol(Kind::Nonterminal) => CompletionItemKind::Class,
        Category::Symbol(Kind::Label) => CompletionItemKind::Method,
        Category::Symbol(Kind::Macro | Kind::Condition) => CompletionItemKind::Function,
        Category::Symbol(Kind::Table) => CompletionItemKind::Struct,
        Category::Symbol(Kind::Interpretation) => CompletionItemKind::Interface,
        Category::Symbol(Kind::Fallback) => CompletionItemKind::Module,
        Category::Symbol(Kind::File) => CompletionItemKind::File,
        Category::Symbol(Kind::Variable | Kind::Child) => CompletionItemKind::Variable,
    }
}
